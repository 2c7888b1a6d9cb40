# One frame of a smart camera, 30 times a second, on four cores. The figures are made up.
#
#   slackline solve examples/camera.yaml --svg camera.svg
deadline: 33.3ms

platform:
  cores: 4
  range: 200MHz..1.4GHz
  top_power: 600mW  # what a busy core draws at 1.4 GHz; power grows as speed^3

tasks:
  - {name: capture, work: 2.5Mcycles}
  - {name: demosaic, work: 5Mcycles, predecessors: [capture]}
  - {name: exposure, work: 4Mcycles, predecessors: [capture]}
  - {name: denoise, work: 9Mcycles, predecessors: [demosaic]}
  - {name: shrink, work: 2.5Mcycles, predecessors: [demosaic]}
  - {name: faces, work: 11Mcycles, predecessors: [shrink]}
  - {name: motion, work: 6Mcycles, predecessors: [shrink]}
  - {name: tone map, work: 5Mcycles, predecessors: [denoise, exposure]}
  - {name: track, work: 3.5Mcycles, predecessors: [faces, motion]}
  - {name: encode, work: 12Mcycles, predecessors: [tone map, motion]}
  - {name: focus, work: 2.5Mcycles, predecessors: [faces, exposure]}
  - {name: preview, work: 4Mcycles, predecessors: [tone map, track]}
