parameters: { span: [4, 1] }
variables: { area: { size: 2, bounds: [1.0e-4, 1.0e-2] }, height: [1, 3] }
let:
  length: sqrt(span[i]^2 + height^2) for i in 1..2
  force: 1e5 * (1 - span[i] / 5) * length[i] / height for i in 1..2
minimize:
  mass: sum(7850 * area[i] * length[i] for i in 1..2)
  sag: sum(force[i]^2 * length[i] / (210e9 * area[i]) for i in 1..2) / 1e5
subject_to:
  strength: force[i] / area[i] <= 1e8 for i in 1..2
