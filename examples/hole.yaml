# The solution has a pole inside the hole. The hole's side is named hole1; here "default" covers it.
title: An L with a round hole
define:
  r: hypot(x - 0.25, y - 0.5)
domain:
  polygon: [[0, 0], [1, 0], [1, 0.5], [0.5, 0.5], [0.5, 1], [0, 1]]
  holes:
    - disk: {center: [0.25, 0.5], radius: 0.125}
equation:
  source: -0.1 / r^3
boundary:
  default:
    value: 0.1 / r
exact: 0.1 / r
