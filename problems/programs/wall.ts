// Lookups by a label and by a whole number: a wall's cost against the heat that it loses.
import { defineProblem } from "paretobox";

const MATERIALS: Record<string, { price: number; conductivity: number }> = {
  wool: { price: 90, conductivity: 0.04 },
  foam: { price: 200, conductivity: 0.025 },
  cork: { price: 300, conductivity: 0.045 },
};
const WINDOWS = [
  { price: 10, loss: 1.2 },
  { price: 16, loss: 0.6 },
  { price: 30, loss: 0.25 },
];

export default defineProblem({
  variables: {
    material: { values: ["wool", "foam", "cork"] },
    panes: { bounds: [1, 3], type: "integer" },
    depth: [0.02, 0.3],
  },
  model: {
    symbolic: true,
    outputs: ["cost", "loss"],
    evaluate({ material, panes, depth }) {
      const { price, conductivity } = MATERIALS[material];
      const window = WINDOWS[panes - 1];
      return { cost: price * depth + window.price, loss: 1 / (0.5 + depth / conductivity) + window.loss };
    },
  },
  minimize: ["cost", "loss"],
});
