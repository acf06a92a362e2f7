parameters: { wanted: [1, 2, 6, 5, 2, 4] }
variables: { load: { size: 6, bounds: [0, 8] } }
minimize:
  cost: 2 * max(load) + sum(if(load[t] > 3, 3 + 2.5 * (load[t] - 3), load[t]) for t in 1..6)
  shifted: sum(abs(load[t] - wanted[t]) for t in 1..6)
subject_to: [sum(load) == sum(wanted)]
