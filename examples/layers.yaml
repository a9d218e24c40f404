# Two materials, in metres, watts and kelvin. All the heat that enters at the top, 2 W per metre of
# depth, leaves at the bottom, and the probe reads 293.15 + 200 (0.001/1.38 + 0.003/400).
title: Copper on a thin oxide
domain:
  rectangle: [[0, 0], [0.01, 0.004]]
  regions:
    oxide:
      rectangle: [[0, 0], [0.01, 0.001]]
equation:
  diffusion: 400
materials:
  oxide:
    diffusion: 1.38
boundary:
  bottom:
    value: 293.15
  top:
    flux: 200
  default:
    flux: 0
probes: [[0.005, 0.004]]
