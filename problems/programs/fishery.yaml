# s[t, 0] is the stock after t steps, and s[t, 1] to s[t, 3] are the stages of the next step.
parameters: { h: 0.1, length: [0.5, 0.5, 1], weight: [1, 2, 2, 1] }
variables: { effort: { size: 20, bounds: [0, 1] } }
let:
  u: effort[min(20, floor(t / 5) + 1)] for t in 0..100
  s: if(k > 0, s[t, 0] + h * length[k] * s[t, k - 1] * (1 - s[t, k - 1] - u[t]),
    if(t == 0, 0.8, s[t - 1, 0] + h / 6 * sum(weight[j + 1] * s[t - 1, j] * (1 - s[t - 1, j] - u[t - 1]) for j in 0..3)))
    for t in 0..100, k in 0..3
maximize:
  profit: sum(h / 6 * weight[k + 1] * (u[t] * s[t, k] - 0.3 * u[t]^2) for t in 0..99, k in 0..3)
  stock: s[100, 0]
