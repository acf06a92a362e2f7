# Fonseca and Fleming's two wells. The front is concave, and the objectives are flat almost everywhere else.
parameters:
  n: 8
variables:
  x: { size: n, bounds: [-2, 2] }
let:
  offset: 1 / sqrt(n)
minimize:
  f1: 1 - exp(-sum((x[j] - offset)^2 for j in 1..n))
  f2: 1 - exp(-sum((x[j] + offset)^2 for j in 1..n))
