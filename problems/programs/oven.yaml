parameters: { steps: 2000 }
variables: { power: { size: 4, bounds: [0, 2] } }
let:
  level: if(t == 0, 0.2, level[t - 1] + (power[floor(4 * (t - 1) / steps) + 1] - level[t - 1]^4) / steps) for t in 0..steps
minimize:
  energy: sum(power[i]^2 for i in 1..4) / 4
maximize:
  heat: level[steps]
