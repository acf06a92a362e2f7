import { blackBox } from "./black-box.mjs";

export default blackBox({
  variables: { x: [-1, 1], y: [-1, 1], z: [-1, 1] },
  outputs: ["f1", "f2", "f3", "tube"],
  compute: ({ x, y, z }) => [
    (x - 1) ** 4 + (y - 1) ** 2 + (z - 1) ** 2,
    (x + 1) ** 2 + (y + 1) ** 4 + (z + 1) ** 2,
    (x - 1) ** 2 + (y + 1) ** 2 + (z - 1) ** 4,
    z ** 2 + (Math.hypot(x, y) - 0.5) ** 2,
  ],
  minimize: ["f1", "f2", "f3"],
  subject_to: ["tube == 0.3^2"],
});
