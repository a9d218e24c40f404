# No side may move or tilt. Taylor and Govindjee give 0.00126532 for the deflection at the centre.
title: A clamped plate under a uniform load
domain:
  rectangle: [[0, 0], [1, 1]]
equation:
  type: biharmonic
  source: 1
boundary:
  default:
    value: 0
    slope: 0
probes: [[0.5, 0.5]]
