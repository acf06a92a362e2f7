# Three convex objectives in n variables: Example 1 of Schütze, Dell'Aere and Dellnitz (2005).
#
# Objective i is the squared distance to a point a_i, except that its term i is a fourth power:
#   a_1 = (1, 1, 1, 1, ...)   a_2 = (-1, -1, -1, -1, ...)   a_3 = (1, -1, 1, -1, ...)
# The Pareto set is a curved triangle with these three corners. Try --set n=1000.
parameters:
  n: 10 # at least 3
variables:
  x: { size: n, bounds: [-2, 2] } # the paper gives no domain; this one holds the whole set
minimize:
  f1: sum((x[j] - 1)^2 for j in 1..n if j != 1) + (x[1] - 1)^4
  f2: sum((x[j] + 1)^2 for j in 1..n if j != 2) + (x[2] + 1)^4
  f3: sum((x[j] + (-1)^j)^2 for j in 1..n if j != 3) + (x[3] - 1)^4
