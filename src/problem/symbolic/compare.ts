/** Formulas that were taken from code are trusted only where they give what the code gives. */

import { ProblemError, quote } from "../error.js";
import { OPERATORS } from "../operators/table.js";
import { type ModelFunctions, nearestAllowed, type Problem } from "../problem.js";
import { callFunction, describeInput } from "../signature.js";
import type { Traced } from "./traced.js";

/** The comparison ends once so many designs have agreed, or so many were tried. */
const DESIGNS = { agreeing: 12, tried: 60 };
/** Sums are taken in another order, and a linear solve magnifies that. This is a share of the output's largest value. */
const AGREEMENT = 1e-6;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export async function compare(problem: Problem, traced: Traced, real: ModelFunctions): Promise<void> {
  const { blocks, model } = problem;
  const { outputs, parameters, code } = model!;
  const file = code.kind === "module" ? code.path : undefined;
  const pairs: { x: Float64Array; own: Float64Array; compiled: number[] }[] = [];
  let failure = "";
  for (let design = 0; design < DESIGNS.tried && pairs.length < DESIGNS.agreeing; design++) {
    const x = designAt(problem, design);
    const own = await callFunction(real, { blocks, outputs, parameters }, "evaluate", x);
    if (own instanceof Float64Array) pairs.push({ x, own, compiled: outputsAt(traced, x) });
    else failure = `At ${describeInput(blocks, x)}: ${own.message}`;
  }
  if (pairs.length === 0)
    throw new ProblemError(
      `The compiled model cannot be compared with its code, which fails at all ${DESIGNS.tried} designs tried. ${failure}`,
      {
        file,
        suggestion: "Give the variables a `start` at which it works, or closer bounds.",
      },
    );
  outputs.forEach((name, o) => {
    const sizes = pairs.map(({ own }) => Math.abs(own[o])).sort((a, b) => a - b);
    const wrong = pairs.find(
      ({ own, compiled }) =>
        !(
          Math.abs(own[o] - compiled[o]) <=
          AGREEMENT * Math.max(Math.abs(own[o]), sizes[sizes.length >> 1]) + Number.EPSILON * sizes.at(-1)!
        ),
    );
    if (wrong)
      throw new ProblemError(
        `The compiled model differs from its code. At ${describeInput(blocks, wrong.x)}, ${quote(name)} is ${wrong.own[o]}, and its formula gives ${wrong.compiled[o]}.`,
        {
          file,
          suggestion:
            "Look for state that outlasts a call, a change to anything within a conditional expression, or try and catch. Without symbolic: true, the code runs as it is.",
        },
      );
  });
}

/** The first is the first guess, and the others are spread over the bounds. */
function designAt({ blocks, lower, upper, start }: Problem, design: number): Float64Array {
  const x = new Float64Array(lower.length);
  for (const block of blocks) {
    for (let j = block.offset; j < block.offset + (block.size ?? 1); j++) {
      const [share, guess] = [((design + 1) * GOLDEN * Math.sqrt(j + 2) + j * GOLDEN) % 1, start?.[j] ?? NaN];
      const centre = Math.max(lower[j], Math.min(upper[j], guess || 0));
      const reach = Math.abs(centre) || 1;
      const [low, high] =
        upper[j] - lower[j] < Infinity
          ? [lower[j], upper[j]]
          : [Math.max(lower[j], centre - reach), Math.min(upper[j], centre + reach)];
      x[j] = nearestAllowed(
        block,
        design === 0 && !Number.isNaN(guess) ? guess : low + share * (high - low),
        lower[j],
        upper[j],
      );
    }
  }
  return x;
}

function outputsAt({ nodes, outputs }: Traced, x: Float64Array): number[] {
  const values = [...x];
  const valueOf = (stored: number | [number]): number => (typeof stored === "number" ? stored : values[stored[0]]);
  for (const [operator, args, weights, constant] of nodes) {
    const own = args.map(valueOf);
    if (operator === "sum") values.push(own.reduce((sum, value, at) => sum + weights![at] * value, constant!));
    else {
      const { value } = OPERATORS[operator as keyof typeof OPERATORS];
      values.push(own.length === 1 ? value(own[0], own[0]) : own.reduce((a, b) => value(a, b)));
    }
  }
  return outputs.flat().map(valueOf);
}
