# The gradient is infinite at the re-entrant corner, so the solver grades its subdomains towards it.
# Gopal and Trefethen's challenge: u(0.99, 0.99) = 1.0267919261073.
title: Laplace's equation on an L
domain:
  polygon: [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]
equation:
  source: 0
boundary:
  default:
    value: x^2
probes: [[0.99, 0.99]]
