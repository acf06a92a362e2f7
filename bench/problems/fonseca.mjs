import { blackBox } from "./black-box.mjs";

const well = (x, side) => 1 - Math.exp(-x.reduce((sum, xj) => sum + (xj - side / Math.sqrt(x.length)) ** 2, 0));

export default blackBox({
  variables: { x: { size: 8, bounds: [-2, 2] } },
  outputs: ["f1", "f2"],
  compute: ({ x }) => [well(x, 1), well(x, -1)],
  minimize: ["f1", "f2"],
});
