graph [
  directed 1
  multigraph 1
  node [
    id 0
    label "(0,0)"
    work 1
    cores "_networkx_list_start"
    cores 1
  ]
  node [
    id 1
    label "(0,1)"
    work 1
    cores 0
    cores 2
  ]
  edge [
    source 0
    target 1
    key 0
    weight 2
  ]
  edge [
    source 0
    target 1
    key 1
    weight 3
  ]
]
