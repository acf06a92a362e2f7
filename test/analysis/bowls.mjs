export default {
  variables: { x: [-3, 4], y: [-3, 4] },
  model: { outputs: ["mass", "drag"], evaluate: ({ x, y }) => ({ mass: x * x + y * y, drag: (x - 2) ** 2 + y * y }) },
  minimize: ["mass", "drag"],
};
