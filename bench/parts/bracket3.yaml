title: A bracket between a hot and a cold bolt
domain: {mesh: bracket3.msh}
boundary:
  hot: {value: 1}
  cold: {value: 0}
  default: {flux: 0}
