/** Designs for the `budget` suite. `compute` gives the objectives, then values that must not be positive. */

import { randomOf } from "../peers/nsga2.js";
import { centre, example1Front, fonsecaFront } from "../support/fronts.js";
import { rowsOf, sample } from "../support/quality.js";

const sum = (x, term) => x.reduce((total, value, j) => total + term(value, j), 0);
const cube = (n, low, high) => new Array(n).fill([low, high]);
const curve = (at) => Array.from({ length: 1000 }, (_, i) => at(i / 999));
const bowls = (x) => [0, 1].map((c) => sum(x, (v) => (v - c) ** 2));
const bowlsFront = (n, by) => curve((t) => bowls(new Array(n).fill(t)).map((y) => y + by));
const isWithinLimits = (x) => x[1] - x[0] >= 0.6 && x[2] - x[3] >= 0.5;

function weldedBeam([h, l, t, b]) {
  const [P, L, R] = [6000, 14, Math.hypot(l, h + t) / 2];
  const direct = P / (Math.SQRT2 * h * l);
  const twist = (P * (L + l / 2) * R) / (Math.SQRT2 * h * l * (l ** 2 / 12 + (h + t) ** 2 / 4));
  return [
    1.10471 * h * h * l + 0.04811 * t * b * (L + l),
    2.1952 / (b * t ** 3),
    Math.sqrt(direct ** 2 + twist ** 2 + (direct * twist * l) / R) - 13600,
    (6 * P * L) / (b * t * t) - 30000,
    h - b,
    P - 64746.022 * (1 - 0.0282346 * t) * t * b ** 3,
  ];
}

function truss([a, b, y]) {
  const [long, short] = [Math.hypot(4, y), Math.hypot(1, y)];
  const stress = Math.max((20 * long) / (y * a), (80 * short) / (y * b));
  return [a * long + b * short, stress, stress - 1e5];
}

/** Three objectives outside a sphere, under eleven more constraints that cut only into the rest of the domain. */
function sphere(x) {
  const off = (x[3] - 0.5) ** 2 + (x[4] - x[3]) ** 2 + Math.sin(x[5] - x[4]) ** 2;
  const others = Array.from({ length: 11 }, (_, c) => Math.sin(c + x[c % 6]) * x[(c + 1) % 6] - 1.1);
  return [...x.slice(0, 3).map((v) => v + off), Math.exp(1 - sum(x.slice(0, 3), (v) => v * v)) - 1, ...others];
}

function sphereFront() {
  const random = randomOf(1);
  const normal = () => Math.abs(Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random()));
  return Array.from({ length: 1000 }, () => [0, 1, 2].map(normal)).map((y) => y.map((v) => v / Math.hypot(...y)));
}

const coupled = (x) =>
  [0, 1].map(
    (c) => sum(x, (v, j) => Math.cosh((v - c) * (1 + j / 10))) + Math.log1p(sum(x.slice(1), (v, j) => (v - x[j]) ** 2)),
  );

/** The same wherever the input is. */
const scatter = (x, i) =>
  2 * (Math.abs(43758.5453 * Math.sin(sum(x, (v, j) => v * (12989.8 + 7823.3 * j)) + i)) % 1) - 1;

/** A car's mass, its deceleration in a frontal crash, and the toe board's intrusion, as fitted by Liao et al. (2008), in the form of Tanabe and Ishibuchi (2020). */
function crash([a, b, c, d, e]) {
  const mass = 1640.2823 + 2.3573285 * a + 2.3220035 * b + 4.5688768 * c + 7.7213633 * d + 4.4559504 * e;
  const deceleration =
    6.5856 +
    a * (1.15 - 0.3695 * d + 0.0861 * e - 0.1106 * a) +
    b * (0.3628 * d - 1.0427) +
    c * (0.9738 - 0.3437 * c) +
    d * (0.8364 + 0.1764 * d);
  const intrusion =
    -0.0551 +
    a * (0.0181 - 0.0073 * b) +
    b * (0.1024 + 0.024 * c - 0.0118 * d - 0.0241 * b) +
    c * (0.0421 - 0.0204 * d - 0.008 * e) +
    0.0109 * d * d;
  return [mass, deceleration, intrusion];
}

/** The same, compiled. */
const CRASH = {
  variables: { x: { size: 5, bounds: [1, 3] } },
  model: { symbolic: true, outputs: { y: 3 }, evaluate: new Function("{ x }", `return { y: (${crash})(x) };`) },
  minimize: { mass: "y[1]", deceleration: "y[2]", intrusion: "y[3]" },
};

/** `front` is a function, or a problem that has the design in formulas. `truth` is `compute` without its noise. */
export const DESIGNS = {
  "Example 1, n = 10": {
    bounds: cube(10, -2, 2),
    objectives: 3,
    compute: (x) => [0, 1, 2].map((i) => sum(x, (v, j) => (v - centre(i, j)) ** (i === j ? 4 : 2))),
    front: () => example1Front(10),
  },
  "Fonseca, n = 8": {
    bounds: cube(8, -2, 2),
    objectives: 2,
    compute: (x) => [1, -1].map((side) => 1 - Math.exp(-sum(x, (v) => (v - side / Math.sqrt(8)) ** 2))),
    front: fonsecaFront,
  },
  "Welded beam": {
    bounds: [
      [0.125, 5],
      [0.1, 10],
      [0.1, 10],
      [0.125, 5],
    ],
    objectives: 2,
    compute: weldedBeam,
    front: "welded-beam",
  },
  "Sphere, 12 constraints": { bounds: cube(6, 0, 1.5), objectives: 3, compute: sphere, front: sphereFront },
  "Crash of a car, three objectives": { bounds: cube(5, 1, 3), objectives: 3, compute: crash, front: CRASH },
  "Coupled, n = 20": {
    bounds: cube(20, -1, 2),
    objectives: 2,
    compute: coupled,
    front: () => curve((t) => coupled(new Array(20).fill(t))),
  },
  "Truss with a kink": {
    bounds: [
      [0, 0.01],
      [0, 0.01],
      [1, 3],
    ],
    objectives: 2,
    compute: truss,
    front: trussFront,
  },
  "Two hidden limits": {
    bounds: cube(6, -1, 2),
    objectives: 2,
    compute: (x) => (isWithinLimits(x) ? bowls(x) : [1e6, 1e6]),
    front: () => bowlsFront(6, 0.305),
  },
  "3% of noise": {
    bounds: cube(5, -1, 2),
    objectives: 2,
    compute: (x) => bowls(x).map((y, i) => (1 + y) * (1 + 0.03 * scatter(x, i))),
    truth: (x) => bowls(x).map((y) => 1 + y),
    front: () => bowlsFront(5, 1),
  },
};

/** Both bars carry the same stress. The height is 2 until the short bar reaches its bound, and then rises to 3. */
function trussFront() {
  const design = (b, y) => truss([(b * Math.hypot(4, y)) / (4 * Math.hypot(1, y)), b, y]).slice(0, 2);
  const least = (80 * Math.sqrt(5)) / 2e5;
  return [
    ...curve((t) => design(least * (0.01 / least) ** t, 2)),
    ...curve((t) => design(0.01, 2 + t)).filter((_, i) => i % 10 === 9),
  ];
}

export async function frontOf({ front, objectives }, engine) {
  if (typeof front === "function") return front();
  return sample(rowsOf((await engine.solve(front, { cells: objectives === 2 ? 500 : 80 })).objectives), 1000);
}

/** As a problem whose model gives only values. */
export function problemOf({ bounds, objectives, compute }) {
  const names = bounds.map((_, j) => `x${j}`);
  const outputs = compute(bounds.map(([, high]) => high)).map((_, o) => `y${o}`);
  const evaluate = (input) =>
    Object.fromEntries(compute(names.map((name) => input[name])).map((y, o) => [outputs[o], y]));
  const limits = outputs.slice(objectives).map((name) => `${name} <= 0`);
  return {
    variables: Object.fromEntries(names.map((name, j) => [name, bounds[j]])),
    model: { outputs, evaluate },
    minimize: outputs.slice(0, objectives),
    ...(limits.length > 0 && { subject_to: limits }),
  };
}
