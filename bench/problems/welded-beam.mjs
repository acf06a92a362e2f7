import { blackBox } from "./black-box.mjs";

const [LOAD, OVERHANG] = [6000, 14];

function compute({ h, l, t, b }) {
  const radius = Math.hypot(l, h + t) / 2;
  const throat = Math.SQRT2 * h * l;
  const direct = LOAD / throat;
  const twist = (LOAD * (OVERHANG + l / 2) * radius) / (throat * (l ** 2 / 12 + (h + t) ** 2 / 4));
  return [
    1.10471 * h ** 2 * l + 0.04811 * t * b * (OVERHANG + l),
    2.1952 / (b * t ** 3),
    Math.sqrt(direct ** 2 + twist ** 2 + (direct * twist * l) / radius),
    (6 * LOAD * OVERHANG) / (b * t ** 2),
    64746.022 * (1 - 0.0282346 * t) * t * b ** 3,
  ];
}

export default blackBox({
  variables: { h: [0.125, 5], l: [0.1, 10], t: [0.1, 10], b: [0.125, 5] },
  outputs: ["cost", "deflection", "shear", "bending", "buckling"],
  compute,
  minimize: ["cost", "deflection"],
  subject_to: ["shear <= 13600", "bending <= 30000", "h <= b", `buckling >= ${LOAD}`],
});
