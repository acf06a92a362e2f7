/** Small problems from the literature, under their authors' names. */

import { sum, vector } from "./plain.js";
import type { Case } from "./suites.js";

const poloni = (x: string, y: string, [a, b, c, d]: number[]) =>
  `${a} * sin(${x}) - ${b} * cos(${x}) + ${c} * sin(${y}) - ${d} * cos(${y})`;
const rastrigin = (shift: number) =>
  sum(1, 3, (j) => `(x${j} - ${shift})^2 - 10 * cos(2 * pi * (x${j} - ${shift})) + 10`);

export const CLASSICS: Record<string, Case> = {
  Kursawe: {
    problem: {
      variables: vector(3, () => [-5, 5]),
      minimize: {
        f1: sum(1, 2, (j) => `-10 * exp(-0.2 * sqrt(x${j}^2 + x${j + 1}^2))`),
        f2: sum(1, 3, (j) => `abs(x${j})^0.8 + 5 * sin(x${j}^3)`),
      },
    },
    chart: { dimension: 3, at: (u) => u.map((value) => Math.min(0, -2 + 2.5 * value)) },
  },
  Poloni: {
    problem: {
      variables: { x: [-Math.PI, Math.PI], y: [-Math.PI, Math.PI] },
      let: {
        a: `${poloni("1", "2", [0.5, 2, 1, 1.5])} - (${poloni("x", "y", [0.5, 2, 1, 1.5])})`,
        b: `${poloni("1", "2", [1.5, 1, 2, 0.5])} - (${poloni("x", "y", [1.5, 1, 2, 0.5])})`,
      },
      minimize: { f1: "1 + a^2 + b^2", f2: "(x + 3)^2 + (y + 1)^2" },
    },
    pieces: 2,
  },
  Viennet: {
    problem: {
      variables: { x: [-3, 3], y: [-3, 3] },
      let: { r: "x^2 + y^2" },
      minimize: {
        f1: "r / 2 + sin(r)",
        f2: "(3 * x - 2 * y + 4)^2 / 8 + (x - y + 1)^2 / 27 + 15",
        f3: "1 / (r + 1) - 1.1 * exp(-r)",
      },
    },
  },
  "Binh and Korn": {
    problem: {
      variables: { x: [0, 5], y: [0, 3] },
      minimize: { f1: "4 * x^2 + 4 * y^2", f2: "(x - 5)^2 + (y - 5)^2" },
      subject_to: ["(x - 5)^2 + y^2 <= 25", "(x - 8)^2 + (y + 3)^2 >= 7.7"],
    },
    pieces: 1,
  },
  "Chankong and Haimes": {
    problem: {
      variables: { x: [-20, 20], y: [-20, 20] },
      minimize: { f1: "2 + (x - 2)^2 + (y - 1)^2", f2: "9 * x - (y - 1)^2" },
      subject_to: ["x^2 + y^2 <= 225", "x - 3 * y + 10 <= 0"],
    },
    pieces: 1,
  },
  "Deb's CONSTR": {
    problem: {
      variables: { x: [0.1, 1], y: [0, 5] },
      minimize: { f1: "x", f2: "(1 + y) / x" },
      subject_to: ["y + 9 * x >= 6", "9 * x - y >= 1"],
    },
    pieces: 1,
  },
  "Deb's narrow valley": {
    problem: {
      variables: { x: [0.1, 1], y: [0.1, 1] },
      minimize: { f1: "x", f2: "(2 - exp(-(((y - 0.2) / 0.004)^2)) - 0.8 * exp(-(((y - 0.6) / 0.4)^2))) / x" },
    },
  },
  "Deb's comet": {
    problem: {
      variables: { x: [1, 3.5], y: [-2, 2], z: [0, 1] },
      minimize: {
        f1: "(1 + z) * (x^3 * y^2 - 10 * x - 4 * y)",
        f2: "(1 + z) * (x^3 * y^2 - 10 * x + 4 * y)",
        f3: "3 * (1 + z) * x^2",
      },
    },
  },
  "Schaffer, far within huge bounds": {
    problem: { variables: { x: [-1e5, 3e5] }, minimize: { f1: "x^2", f2: "(x - 2)^2" } },
    chart: { dimension: 1, at: ([u]) => [4 * u - 1] },
    pieces: 1,
  },
  "Schaffer, piecewise": {
    problem: { variables: { x: [-5, 10] }, minimize: { f1: "min(abs(x - 1) - 1, abs(x - 4))", f2: "(x - 5)^2" } },
    pieces: 2,
  },
  Kita: {
    problem: {
      variables: { x: [0, 7], y: [0, 7] },
      maximize: { f1: "y - x^2", f2: "x / 2 + y + 1" },
      subject_to: ["x / 6 + y <= 6.5", "x / 2 + y <= 7.5", "5 * x + y <= 30"],
    },
    pieces: 1,
  },
  "Lis and Eiben, cusps at both ends": {
    problem: {
      variables: { x: [-5, 10], y: [-5, 10] },
      minimize: { f1: "(x^2 + y^2)^0.125", f2: "((x - 0.5)^2 + (y - 0.5)^2)^0.25" },
    },
    chart: { dimension: 1, at: ([u]) => [0, 1].map(() => (u < 0.5 ? (2 * u) ** 4 / 4 : 0.5 - (2 - 2 * u) ** 2 / 4)) },
  },
  "Quagliarella and Vicini": {
    problem: {
      variables: vector(3, () => [-5.12, 5.12]),
      minimize: { f1: `sqrt(${rastrigin(0)} / 3)`, f2: `sqrt(${rastrigin(1.5)} / 3)` },
    },
    chart: { dimension: 3, at: (u) => u.map((value) => 1.5 * value) },
  },
  Hillermeier: {
    problem: {
      variables: { x: [0, 1], y: [0, 1] },
      let: { a: "pi / 180 * (45 + 40 * sin(2 * pi * x) + 25 * sin(2 * pi * y))", b: "1 + 0.5 * cos(2 * pi * x)" },
      minimize: { f1: "cos(a) * b", f2: "sin(a) * b" },
    },
  },
  "Das and Dennis, nonlinear equalities": {
    problem: {
      variables: vector(5, () => [-Infinity, Infinity]),
      minimize: { f1: sum(1, 5, (j) => `x${j}^2`), f2: "3 * x1 + 2 * x2 - x3 / 3 + 0.01 * (x4 - x5)^3" },
      subject_to: [
        "x1 + 2 * x2 - x3 - 0.5 * x4 + x5 == 2",
        "4 * x1 - 2 * x2 + 0.8 * x3 + 0.6 * x4 + 0.5 * x5^2 == 0",
        `${sum(1, 5, (j) => `x${j}^2`)} <= 10`,
      ],
    },
    chart: {
      dimension: 3,
      at(u) {
        const [c, d, e] = u.map((value) => 6.4 * value - 3.2);
        const [first, second] = [2 + c + 0.5 * d - e, -0.8 * c - 0.6 * d - 0.5 * e * e];
        return [(first + second) / 5, (4 * first - second) / 10, c, d, e];
      },
    },
    pieces: 1,
  },
  "Location in city blocks": {
    problem: {
      variables: { x: [-5, 9], y: [-5, 9] },
      minimize: {
        total: "abs(x) + abs(y) + 3 * abs(x - 4) + 3 * abs(y - 1) + abs(x - 1) + abs(y - 6)",
        farthest: "max(sqrt(x^2 + y^2), sqrt((x - 4)^2 + (y - 1)^2), sqrt((x - 1)^2 + (y - 6)^2))",
      },
    },
    pieces: 1,
  },
};
