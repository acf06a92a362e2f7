/** Compares a model's own gradients with central differences of its values, inside the bounds. */

import type { Program } from "../autodiff/program.js";
import { ModelError } from "../engine/model/error.js";
import { InlineRunner } from "../engine/model/inline-runner.js";
import { ModuleRunner } from "../engine/model/module-runner.js";
import { ProcessGuard } from "../engine/model/process-guard.js";
import { isFailure, type ModelJob } from "../engine/model/runner.js";
import { describeInput } from "../problem/signature.js";
import { sample } from "../manifold/samples.js";
import { type Problem, variableNames } from "../problem/problem.js";

export interface GradientCheck {
  /** How many derivatives were compared, over all the points. */
  compared: number;
  /** The first point of disagreement for each output and variable. Empty if all agree. */
  mismatches: { output: string; variable: string; given: number; measured: number; at: string }[];
}

const POINTS = 3;
const MOST_SAMPLES = 20;
/** Of more variables than this, each point takes another evenly spread share. */
const MOST_VARIABLES = 100;
/** Shares of a variable's range. Noise wants a long step and curvature a short one, so any that agrees will do. */
const STEPS = [1e-5, 1e-3, 1e-7, 1e-2];
const AGREEMENT = 1e-3;
/** A slope counts as zero below this share of the output's steepest, each over its variable's range. */
const NEGLIGIBLE = 1e-6;

type Call = (job: ModelJob, x: Float64Array) => Promise<Float64Array | undefined>;

export async function compareGradients(problem: Problem, program: Program, seed: number): Promise<GradientCheck> {
  const { blocks, lower, upper, inline, source } = problem;
  const { code, outputs, parameters, timeout } = problem.model!;
  const [signature, guard] = [{ blocks, outputs, parameters }, new ProcessGuard()];
  const runner =
    code.kind === "module"
      ? new ModuleRunner({ path: code.path, digest: source.model?.digest, signature }, guard, timeout)
      : new InlineRunner(inline!, signature, timeout);
  let failure: ModelError | undefined;
  const call: Call = async (job, x) => {
    const attempt = await runner.run(job, x);
    if (!isFailure(attempt)) return attempt;
    const summary = `The gradients could not be compared, since the model's \`${job}\` failed.`;
    failure ??= new ModelError(summary, attempt.message, describeInput(blocks, x));
    if (attempt.kind === "start" || attempt.kind === "timeout") throw failure;
    return undefined;
  };

  const [names, n] = [variableNames(blocks), lower.length];
  const discrete = new Set(problem.discrete.map(({ variable }) => variable));
  const stride = Math.ceil(n / MOST_VARIABLES);
  const mismatches = new Map<number, GradientCheck["mismatches"][number]>();
  let compared = 0;
  try {
    for (let index = 1, points = 0; points < POINTS && index <= MOST_SAMPLES; index++) {
      const x = sample(program, new Float64Array(n).fill(1), seed, index);
      const gradients = (await call("evaluate", x)) && (await call("gradients", x));
      if (!gradients) continue;
      const ranges = x.map((value, j) => (upper[j] - lower[j] < Infinity ? upper[j] - lower[j] : 1 + Math.abs(value)));
      const steepest = outputs.map((_, o) =>
        ranges.reduce((most, range, j) => Math.max(most, range * Math.abs(gradients[o * n + j])), 0),
      );
      for (let j = points++ % stride; j < n; j += stride) {
        if (discrete.has(j)) continue;
        const steps = STEPS.map((step) => Math.min(step * ranges[j], x[j] - lower[j], upper[j] - x[j]));
        const claims = outputs.map((_, o) => ({
          given: gradients[o * n + j],
          zero: (NEGLIGIBLE * steepest[o]) / ranges[j],
        }));
        (await compareAlong(call, x, j, steps, claims)).forEach(({ measured, agrees }, o) => {
          compared++;
          if (agrees || mismatches.has(o * n + j)) return;
          const place = { output: outputs[o], variable: names[j], at: describeInput(blocks, x) };
          mismatches.set(o * n + j, { ...place, given: claims[o].given, measured });
        });
      }
    }
  } finally {
    await runner.close().finally(() => guard.close());
  }
  if (compared === 0 && failure) throw failure;
  return { compared, mismatches: [...mismatches.values()] };
}

/** One verdict for each output, or none if no difference could be taken. */
async function compareAlong(
  call: Call,
  x: Float64Array,
  j: number,
  steps: number[],
  claims: { given: number; zero: number }[],
): Promise<{ measured: number; agrees: boolean }[]> {
  const verdicts: { measured: number; agrees: boolean }[] = [];
  for (const step of steps.filter((each) => x[j] + each > x[j])) {
    const [above, below] = [x.with(j, x[j] + step), x.with(j, x[j] - step)];
    const [high, low] = [await call("evaluate", above), await call("evaluate", below)];
    if (!high || !low) continue;
    claims.forEach(({ given, zero }, o) => {
      const measured = (high[o] - low[o]) / (above[j] - below[j]);
      const agrees = Math.abs(measured - given) <= AGREEMENT * Math.abs(given) + zero;
      if (!verdicts[o] || agrees) verdicts[o] = { measured, agrees };
    });
    if (verdicts.every(({ agrees }) => agrees)) break;
  }
  return verdicts;
}
