/** Engineering designs from the literature, with every variable taken as continuous. */

import type { Case } from "./suites.js";

export const DESIGNS: Record<string, Case> = {
  "Golinski's speed reducer": {
    problem: {
      variables: {
        b: [2.6, 3.6],
        m: [0.7, 0.8],
        z: [17, 28],
        l1: [7.3, 8.3],
        l2: [7.3, 8.3],
        d1: [2.9, 3.9],
        d2: [5, 5.5],
      },
      let: { s1: "sqrt((745 * l1 / (m * z))^2 + 1.69e7) / (0.1 * d1^3)" },
      minimize: {
        weight:
          "0.7854 * b * m^2 * (10 * z^2 / 3 + 14.933 * z - 43.0934) - 1.508 * b * (d1^2 + d2^2)" +
          " + 7.477 * (d1^3 + d2^3) + 0.7854 * (l1 * d1^2 + l2 * d2^2)",
        stress: "s1",
      },
      subject_to: [
        "27 / (b * m^2 * z) <= 1",
        "397.5 / (b * m^2 * z^2) <= 1",
        "1.93 * l1^3 / (m * z * d1^4) <= 1",
        "1.93 * l2^3 / (m * z * d2^4) <= 1",
        "m * z <= 40",
        "b / m <= 12",
        "b / m >= 5",
        "1.5 * d1 + 1.9 <= l1",
        "1.1 * d2 + 1.9 <= l2",
        "s1 <= 1300",
        "sqrt((745 * l2 / (m * z))^2 + 1.575e8) / (0.1 * d2^3) <= 1100",
      ],
    },
    pieces: 1,
  },
  "Osyczka and Kundu's disc brake": {
    problem: {
      variables: { r: [55, 80], R: [75, 110], F: [1000, 3000], s: [2, 20] },
      let: { a: "R^2 - r^2", c: "R^3 - r^3" },
      minimize: { mass: "4.9e-5 * a * (s - 1)", time: "9.82e6 * a / (F * s * c)" },
      subject_to: [
        "R - r >= 20",
        "2.5 * (s + 1) <= 30",
        "F / (3.14 * a) <= 0.4",
        "2.22e-3 * F * c / a^2 <= 1",
        "2.66e-2 * F * s * c / a >= 900",
      ],
    },
    pieces: 1,
  },
  "Stadler and Dauer's four-bar truss": {
    problem: {
      variables: { a: [1, 3], b: [Math.SQRT2, 3], c: [Math.SQRT2, 3], d: [1, 3] },
      minimize: {
        volume: "200 * (2 * a + sqrt(2) * b + sqrt(c) + d)",
        sag: "0.01 * (2 / a + 2 * sqrt(2) / b - 2 * sqrt(2) / c + 2 / d)",
      },
    },
    pieces: 1,
  },
  "Osyczka's I-beam": {
    problem: {
      variables: { h: [10, 80], b: [10, 50], w: [0.9, 5], t: [0.9, 5] },
      let: { I: "w * (h - 2 * t)^3 + 2 * b * t * (4 * t^2 + 3 * h * (h - 2 * t))" },
      minimize: { area: "2 * b * t + w * (h - 2 * t)", deflection: "60000 / I" },
      subject_to: ["180000 * h / I + 15000 * b / ((h - 2 * t) * w^3 + 2 * t * b^3) <= 16"],
    },
  },
  "Kannan and Kramer's pressure vessel": {
    problem: {
      variables: { s: [0.0625, 6.25], h: [0.0625, 6.25], r: [10, 200], l: [10, 240] },
      minimize: { cost: "0.6224 * s * r * l + 1.7781 * h * r^2 + 3.1661 * s^2 * l + 19.84 * s^2 * r" },
      maximize: { volume: "pi * r^2 * l + 4 / 3 * pi * r^3" },
      subject_to: ["s >= 0.0193 * r", "h >= 0.00954 * r"],
    },
    pieces: 1,
  },
  "Gu's side impact": {
    problem: {
      variables: {
        a: [0.5, 1.5],
        b: [0.45, 1.35],
        c: [0.5, 1.5],
        d: [0.5, 1.5],
        p: [0.875, 2.625],
        q: [0.4, 1.2],
        r: [0.4, 1.2],
      },
      let: {
        force: "4.72 - 0.5 * d - 0.19 * b * c",
        pillar: "10.58 - 0.674 * a * b - 0.67275 * b",
        door: "16.45 - 0.489 * c * r - 0.843 * p * q",
      },
      minimize: {
        weight: "1.98 + 4.9 * a + 6.67 * b + 6.98 * c + 4.01 * d + 1.78 * p + 0.00001 * q + 2.73 * r",
        load: "force",
        velocity: "(pillar + door) / 2",
      },
      subject_to: [
        "1.16 - 0.3717 * b * d - 0.0092928 * c <= 1",
        "0.74 - 0.61 * b - 0.031296 * c - 0.031872 * r + 0.227 * b^2 <= 0.32",
        "28.98 + 3.818 * c - 4.2 * a * b + 1.27296 * q - 2.68065 * r <= 32",
        "33.86 + 2.95 * c - 5.057 * a * b - 3.795 * b - 3.4431 * r + 1.45728 <= 32",
        "46.36 - 9.9 * b - 4.4505 * a <= 32",
        "force <= 4",
        "pillar <= 9.9",
        "door <= 15.7",
      ],
    },
  },
  "Musselman and Talavage's storm drain, five objectives": {
    problem: {
      variables: { a: [0.01, 0.45], b: [0.01, 0.1], c: [0.01, 0.1] },
      minimize: {
        network: "106780.37 * (b + c) + 61704.67",
        storage: "3000 * a",
        treatment: "305700 * 2289 * b / (0.06 * 2289)^0.65",
        damage: "250 * 2289 * exp(-39.75 * b + 9.9 * c + 2.74)",
        loss: "25 * (1.39 / (a * b) + 4940 * c - 80)",
      },
      subject_to: [
        "0.00139 / (a * b) + 4.94 * c - 0.08 <= 1",
        "0.000306 / (a * b) + 1.082 * c - 0.0986 <= 1",
        "12.307 / (a * b) + 49408.24 * c + 4051.02 <= 50000",
        "2.098 / (a * b) + 8046.33 * c - 696.71 <= 16000",
        "2.138 / (a * b) + 7883.39 * c - 705.04 <= 10000",
        "0.417 * a * b + 1721.26 * c - 136.54 <= 2000",
        "0.164 / (a * b) + 631.13 * c - 54.48 <= 550",
      ],
    },
  },
};
