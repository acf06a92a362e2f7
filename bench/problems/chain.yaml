# Example 1 with a penalty on each difference of neighbours, which makes the Hessian tridiagonal.
parameters:
  n: 200
variables:
  x: { size: n, bounds: [-2, 2] }
let:
  roughness: sum((x[j + 1] - x[j])^2 for j in 1..n - 1) / 2
minimize:
  f1: roughness + (x[1] - 1)^4 + sum((x[j] - 1)^2 for j in 1..n if j != 1)
  f2: roughness + (x[2] + 1)^4 + sum((x[j] + 1)^2 for j in 1..n if j != 2)
  f3: roughness + (x[3] - 1)^4 + sum((x[j] + (-1)^j)^2 for j in 1..n if j != 3)
