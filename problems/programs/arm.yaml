variables: { bend: { size: 4, bounds: [0, 1] } }
let:
  heading: sum(bend[j] for j in 1..i) for i in 1..4
minimize:
  miss: (sum(cos(heading[i]) for i in 1..4) - 1)^2 + (sum(sin(heading[i]) for i in 1..4) - 4)^2
  strain: sum(bend[i]^2 for i in 1..4)
