variables: { share: { size: 40, bounds: [0, 1] } }
minimize:
  risk: sum(0.5^abs(i - j) * (i + 10) * (j + 10) * 1e-4 * share[i] * share[j] for i in 1..40, j in 1..40)
maximize:
  gain: sum(share[i] * sqrt(i) / 50 for i in 1..40)
subject_to: [sum(share) == 1]
