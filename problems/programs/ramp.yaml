variables: { c: { size: 6, bounds: [-5, 5] } }
minimize:
  error: sum((sum(c[j] * (i / 30)^(j - 1) for j in 1..6) - sin(pi * i / 60))^2 for i in 1..30)
  size: sum(c[j]^2 for j in 1..6)
