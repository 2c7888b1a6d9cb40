directed: true
graph:
  deadline: 20
  name: sample
links:
- size: 4MB
  source: read
  target: "caf\xE9 \"&\""
- source: read
  target: 7
- size: 12
  source: "caf\xE9 \"&\""
  target: 7
multigraph: false
nodes:
- critical: true
  id: read
  release: .nan
  wcet: 3
- deadline: 9
  id: "caf\xE9 \"&\""
  wcet: 5.0e-05
- colour: red
  id: 7
  wcet: 2.5
