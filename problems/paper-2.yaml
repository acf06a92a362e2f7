# Four convex objectives in n variables: Example 2 of Schütze, Dell'Aere and Dellnitz (2005).
#
# This is paper-1 with a fourth point, a_4 = (1, 1, -1, -1, 1, 1, ...), so the Pareto set is a solid.
# For boxes in parameter space, as in the paper: --space parameter --keep kkt --cells 16
parameters:
  n: 10 # at least 4
variables:
  x: { size: n, bounds: [-2, 2] } # the paper gives no domain; this one holds the whole set
minimize:
  f1: sum((x[j] - 1)^2 for j in 1..n if j != 1) + (x[1] - 1)^4
  f2: sum((x[j] + 1)^2 for j in 1..n if j != 2) + (x[2] + 1)^4
  f3: sum((x[j] + (-1)^j)^2 for j in 1..n if j != 3) + (x[3] - 1)^4
  f4: sum((x[j] - (-1)^floor((j - 1) / 2))^2 for j in 1..n if j != 4) + (x[4] + 1)^4
