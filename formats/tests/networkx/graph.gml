graph [
  directed 1
  deadline 20
  name "sample"
  node [
    id 0
    label "read"
    wcet 3
    release NAN
    critical 1
  ]
  node [
    id 1
    label "caf&#233; &#34;&#38;&#34;"
    wcet 5.E-05
    deadline 9
  ]
  node [
    id 2
    label "7"
    wcet 2.5
    colour "red"
  ]
  edge [
    source 0
    target 1
    size "4MB"
  ]
  edge [
    source 0
    target 2
  ]
  edge [
    source 1
    target 2
    size 12
  ]
]
