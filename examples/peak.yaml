# The peak of NIST's benchmarks for adaptive refinement. The word "manufactured" derives the source
# and the boundary values from the exact solution.
title: A narrow peak
domain:
  rectangle: [[0, 0], [1, 1]]
equation:
  source: manufactured
boundary:
  default:
    value: manufactured
exact: exp(-1000 * ((x - 0.5)^2 + (y - 0.5)^2))
