# A light aircraft's wing, computed by a Python program: its drag against its mass, at a given lift.
#
#   paretobox solve problems/models/wing.yaml --allow-command
parameters:
  speed: 50 # m/s
  weight: 9000 # N
variables:
  span: [5, 15] # m
  chord: [0.5, 2] # m
  angle: [0.01, 0.2] # of attack, in radians
model:
  outputs: [lift, drag, mass]
  command: [python3, wing.py]
  timeout: 60
minimize: [drag, mass]
subject_to:
  flies: lift >= weight
