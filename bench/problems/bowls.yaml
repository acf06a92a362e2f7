# Three convex objectives. The one exp() is where the benchmark makes each evaluation wait.
variables:
  x: { size: 3, bounds: [-2, 2] }
minimize:
  f1: (x[1] - 1)^2 + x[2]^2 + x[3]^2 + exp(x[1]) / 10
  f2: x[1]^2 + (x[2] - 1)^2 + x[3]^2
  f3: x[1]^2 + x[2]^2 + (x[3] - 1)^2
