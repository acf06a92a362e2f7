# Deb's CONSTR. The front has a corner, where a constraint hands over to a bound.
variables:
  x: [0.1, 1]
  y: [0, 5]
minimize:
  f1: x
  f2: (1 + y) / x
subject_to:
  - 9 * x + y >= 6
  - 9 * x - y >= 1
