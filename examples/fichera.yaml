# A cube less one octant. The solution is singular along three re-entrant edges and at their corner,
# so each further digit costs much more than the last.
title: Fichera's corner
domain:
  box: [[-1, -1, -1], [1, 1, 1]]
  holes:
    - box: [[0, 0, 0], [1, 1, 1]]
equation:
  source: 1
boundary:
  default:
    value: 0
probes: [[-0.5, -0.5, -0.5]]
solver:
  accuracy: 1e-4
