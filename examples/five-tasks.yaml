# The example that docs/model.md and docs/algorithms.md work through by hand.
deadline: 15

platform:
  cores: 2
  levels: [0.5, 1]

tasks:
  load: {work: 2}
  left: {work: 4, predecessors: [load]}
  middle: {work: 3, predecessors: [load]}
  right: {work: 3, predecessors: [load]}
  merge: {work: 2, predecessors: [left, middle, right]}
