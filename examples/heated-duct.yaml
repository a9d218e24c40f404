# Heat in a fluid that flows along a duct, in metres and kelvin. It has every coefficient but the
# reaction, and no exact solution: the report's estimate says how accurate the answer is.
# Try: ddelm solve heated-duct.yaml --set speed=0.002
title: A heater in a laminar flow
define:
  length: 0.08
  height: 0.02
  speed: 0.0005
  heat_capacity: 4.18e6 # of water, per volume
  profile: 6 * y/height * (1 - y/height)
domain:
  rectangle: [[0, 0], [length, height]]
equation:
  diffusion: 0.6
  convection: [heat_capacity * speed * profile, 0]
  source: 2e6 * exp(-((x - 0.02)^2 + (y - 0.01)^2) / 0.003^2)
boundary:
  default:
    value: 293.15
probes: [[0.02, 0.01], [0.04, 0.01]]
solver:
  accuracy: 1e-6
