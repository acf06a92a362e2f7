// Typed arrays and nested loops: a fund of 40 assets, by its risk and its gain.
const N = 40;
const covariance = new Float64Array(N * N);
for (let i = 0; i < N; i++)
  for (let j = 0; j < N; j++) covariance[i * N + j] = 0.5 ** Math.abs(i - j) * (i + 11) * (j + 11) * 1e-4;

function multiply(matrix, vector) {
  const product = new Float64Array(N);
  for (let at = 0; at < matrix.length; at++) product[(at / N) | 0] += matrix[at] * vector[at % N];
  return product;
}

export default {
  variables: { share: { size: N, bounds: [0, 1] } },
  model: {
    symbolic: true,
    outputs: ["risk", "gain"],
    evaluate({ share }) {
      const held = Float64Array.from(share);
      let [risk, gain] = [0, 0];
      multiply(covariance, held).forEach((exposure, i) => {
        risk += held[i] * exposure;
        gain += (held[i] * Math.sqrt(i + 1)) / 50;
      });
      return { risk, gain };
    },
  },
  minimize: ["risk"],
  maximize: ["gain"],
  subject_to: ["sum(share) == 1"],
};
