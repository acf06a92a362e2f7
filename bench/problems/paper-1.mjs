import { centre } from "../support/fronts.js";
import { blackBox } from "./black-box.mjs";

export default blackBox({
  variables: { x: { size: 3, bounds: [-2, 2] } },
  outputs: ["f1", "f2", "f3"],
  compute: ({ x }) => [0, 1, 2].map((i) => x.reduce((sum, xj, j) => sum + (xj - centre(i, j)) ** (i === j ? 4 : 2), 0)),
  minimize: ["f1", "f2", "f3"],
});
