# Three applications that share two cores, each at its own rate. One hyperperiod of 40 ms is
# planned. The figures are made up.
#
#   slackline solve examples/periodic.yaml --svg periodic.svg
platform: {cores: 2, range: 200MHz..1.4GHz, top_power: 600mW}

graphs:
  video:
    period: 40ms
    tasks:
      capture: {work: 3Mcycles}
      denoise: {work: 9Mcycles, predecessors: capture}
      motion: {work: 6Mcycles, predecessors: capture}
      encode: {work: 10Mcycles, predecessors: [denoise, motion]}
  audio:
    period: 20ms
    tasks:
      decode: {work: 2Mcycles}
      mix: {work: 1.5Mcycles, predecessors: decode}
  control:
    period: 10ms
    deadline: 4ms  # after the start of each period
    tasks:
      steer: {work: 1Mcycles}
