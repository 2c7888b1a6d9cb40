# Replanning: 9 ms into a frame, decode has overrun and scale is still running. The plan leaves
# them as they are and speeds up the rest. The figures are made up.
#
#   slackline solve examples/replan.yaml
deadline: 20ms
now: 9ms

platform:
  cores: 2
  levels: {400MHz: 40mW, 800MHz: 130mW, 1.2GHz: 330mW, 1.6GHz: 700mW}

tasks:
  - name: decode
    work: 5Mcycles
    execution: {core: 0, start: 0, speed: 800MHz, finish: 8ms}
  - name: scale
    work: 3Mcycles
    predecessors: [decode]
    execution: {core: 0, start: 8ms, speed: 800MHz}
  - {name: subtitles, work: 2Mcycles, predecessors: [decode]}
  - {name: blend, work: 5Mcycles, predecessors: [scale, subtitles]}
  - {name: show, work: 3Mcycles, predecessors: [blend]}
