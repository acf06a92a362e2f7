# Three objectives on a torus: Example 4 of Schütze, Dell'Aere and Dellnitz (2005).
#
# The torus is not convex, so some KKT points are dominated.
# To see those too: --space parameter --keep kkt --cells 64
parameters:
  r: 0.3 # the radius of the tube
  R: 0.5 # from the axis to the middle of the tube
variables:
  x: { size: 3, bounds: [-1, 1] }
minimize:
  f1: (x[1] - 1)^4 + (x[2] - 1)^2 + (x[3] - 1)^2
  f2: (x[1] + 1)^2 + (x[2] + 1)^4 + (x[3] + 1)^2
  f3: (x[1] - 1)^2 + (x[2] + 1)^2 + (x[3] - 1)^4
subject_to:
  torus: r^2 - x[3]^2 - (sqrt(x[1]^2 + x[2]^2) - R)^2 == 0
