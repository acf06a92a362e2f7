// Recursion, closures and a generator: a polynomial that follows a quarter of a sine, with small coefficients.
const polynomial =
  ([first, ...rest]) =>
  (t) =>
    rest.length === 0 ? first : first + t * polynomial(rest)(t);

function* times(count) {
  for (let i = 1; i <= count; i++) yield i / count;
}

const squares = (values) => values.map((value) => Math.pow(value, 2)).reduce((a, b) => a + b);

export default {
  variables: { c: { size: 6, bounds: [-5, 5] } },
  model: {
    symbolic: true,
    outputs: ["error", "size"],
    evaluate: async ({ c }) => ({
      error: squares([...times(30)].map((t) => polynomial(c)(t) - Math.sin((Math.PI * t) / 2))),
      size: squares(c),
    }),
  },
  minimize: ["error", "size"],
};
