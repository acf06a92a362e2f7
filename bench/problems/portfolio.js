/** Synthetic assets that share ten factors, so that every entry of their covariance matrix is filled. */

const FACTORS = 10;

export function market(n) {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const assets = Array.from({ length: n }, () => {
    const loadings = Array.from({ length: FACTORS }, (_, f) => (f ? 0.1 * (random() - 0.5) : 0.08 + 0.14 * random()));
    const own = 0.1 + 0.25 * random();
    return { loadings, own, mean: 0.01 + 0.3 * loadings[0] + 0.1 * own * random() + 0.02 * random() };
  });
  const shared = (a, b) => a.loadings.reduce((sum, loading, f) => sum + loading * b.loadings[f], 0);
  const covariance = assets.map((a) => assets.map((b) => shared(a, b) + (a === b ? a.own ** 2 : 0)));
  return { mean: assets.map(({ mean }) => mean), covariance, cap: 0.1 };
}

export function portfolio(data) {
  return {
    parameters: { n: data.mean.length, ...data },
    variables: { w: { size: "n", bounds: [0, "cap"] } },
    minimize: {
      loss: "-sum(mean[i] * w[i] for i in 1..n)",
      variance: "sum(w[i] * covariance[i, j] * w[j] for i in 1..n for j in 1..n)",
    },
    subject_to: { budget: "sum(w[i] for i in 1..n) == 1" },
  };
}
