# A long-only portfolio read from CSV tables: the variance of its return against the expected return.
#
# The data is synthetic: ten made-up assets that share a market factor and an interest-rate factor.
# For your own, replace the two tables and set n. A header row and a column of labels are optional.
parameters:
  n: 10 # the number of assets
  cap: 0.35 # the largest share of any one asset
  mean: { csv: portfolio-mean.csv }
  covariance: { csv: portfolio-covariance.csv }
variables:
  w: { size: n, bounds: [0, cap] } # each asset's share; a negative lower bound allows short sales
minimize:
  variance: sum(w[i] * covariance[i, j] * w[j] for i in 1..n for j in 1..n)
maximize:
  gain: sum(mean[i] * w[i] for i in 1..n)
subject_to:
  budget: sum(w[i] for i in 1..n) == 1
