# A section through a heated floor, in metres, watts and degrees Celsius. Three water pipes lie in
# screed on a concrete slab, and the water cools from one to the next. The flux through "top" is
# what the room gets from each metre of their length.
# Try: ddelm solve floor.yaml --set room=18 -o floor.png
title: Underfloor heating
define:
  room: 20
domain:
  rectangle: [[0, 0], [0.36, 0.13]]
  regions:
    slab: {rectangle: [[0, 0], [0.36, 0.04]]}
  holes:
    - disk: {center: [0.06, 0.07], radius: 0.012}
    - disk: {center: [0.18, 0.07], radius: 0.012}
    - disk: {center: [0.30, 0.07], radius: 0.012}
equation:
  diffusion: 1.2
materials:
  slab: {diffusion: 2.1}
boundary:
  hole1: {value: 40}
  hole2: {value: 37}
  hole3: {value: 34}
  top: {transfer: 11, ambient: room}
  bottom: {transfer: 6, ambient: 12}
  default: {flux: 0}
probes: [[0.18, 0.13]]
