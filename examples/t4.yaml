# The NAFEMS benchmark T4: a plate that is heated below, insulated on the left, and cooled by the air
# on the other two sides. Its Fourier series gives 18.2537565371 degrees at the probe.
title: NAFEMS T4
domain:
  rectangle: [[0, 0], [0.6, 1]]
equation:
  diffusion: 52
boundary:
  bottom:
    value: 100
  left:
    flux: 0
  default:
    transfer: 750
    ambient: 0
probes: [[0.6, 0.2]]
