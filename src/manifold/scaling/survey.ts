/** First scales for a problem of which nothing is known yet, from a few samples of its domain. */

import { sample } from "../samples.js";
import { STEEPEST } from "../tolerances.js";
import type { Workspace } from "../workspace.js";
import { ROUNDING, scaleRows, steepestSlopes, typical } from "./fit.js";
import { measureNoise } from "./noise.js";
import { type Scales, withUnits } from "./scales.js";
import { correctUnits, guessUnits } from "./unbounded.js";

/** For each sample wanted, this many are tried where the formulas are mostly undefined. */
const TRIES = 40;
/** The most samples that look for an objective's widest swing. */
const SWING_SAMPLES = 48;
/** They also number at most this over the problem's size. */
const SWING_EFFORT = 2000;
/** An objective's scale is at least this share of that swing. */
const SWING_TRACE = 1e-9;
/** A slope at the centre counts for at most this many times the variation between samples. More is a cusp. */
const CUSP = 10;

export interface Survey {
  scales: Scales;
  /** The samples at which the problem is defined, by number. */
  defined: number[];
}

export function survey(workspace: Workspace, seed: number): Survey {
  const { evaluator, program, effort } = workspace;
  const { userVariables, lower, upper } = program;
  const unit = new Float64Array(program.size).fill(1);
  const unbounded: number[] = [];
  for (let j = 0; j < userVariables; j++) {
    const width = upper[j] - lower[j];
    if (width === Infinity) unbounded.push(j);
    else unit[j] = width || Math.abs(lower[j]) || 1;
  }
  const scales = { unit, span: 1, noise: 0 };
  workspace.configure(scales);
  if (unbounded.length > 0) guessUnits(workspace, unbounded, unit);
  if (evaluator.model) scales.noise = measureNoise(workspace, unit, seed);
  let defined = scaleAtSamples(workspace, scales, seed);
  const isCoupled = effort.isLarge && !program.linear && program.userConstraints > 0;
  if (isCoupled && correctUnits(workspace, scales)) defined = scaleAtSamples(workspace, scales, seed);
  scales.span = Math.sqrt(userVariables);
  return { scales, defined };
}

/** Given the units of the user's variables, sets the others. Returns the samples at which the problem is defined. */
function scaleAtSamples(workspace: Workspace, scales: Scales, seed: number): number[] {
  const { z, evaluator, program } = workspace;
  const { userVariables, variables, t, firstRow, objectives, upper } = program;
  const { unit } = scales;
  // Hidden variables have no size yet, so no margin may be taken from it.
  workspace.configure(withUnits(scales, unit.slice().fill(0, userVariables, variables)));

  const wanted = workspace.effort.samples;
  const found: { index: number; written: Float64Array }[][] = [[], []];
  for (let index = 0; found[0].length < wanted && index < wanted * TRIES; index++) {
    workspace.place(sample(program, unit, seed, index));
    if (!evaluator.values(z)) continue;
    const written = evaluator.asWritten(z).slice();
    found[Number(written.some(Number.isNaN))].push({ index, written });
  }
  // Outside a root's domain the lifted problem is still defined, but its slopes are those of the domain's edge.
  const usable = (found[0].length > 0 ? found[0] : found[1]).slice(0, wanted);
  const defined = usable.map(({ index }) => index);
  const hidden = usable.map(({ written }) => written.subarray(objectives + program.userConstraints));
  for (let j = userVariables; j < variables; j++) {
    const values = hidden.map((sampled) => sampled[j - userVariables]);
    const dust = ROUNDING * Math.max(...values.map(Math.abs).filter(Number.isFinite));
    const changes = values.map((value) => 2 * Math.abs(value - values[0])).filter((change) => change > dust);
    unit[j] = typical(changes) ?? typical(values.map(Math.abs)) ?? 1;
  }

  workspace.configure(scales);
  const values: Float64Array[] = [];
  const samples = defined.flatMap((index) => {
    workspace.place(sample(program, unit, seed, index));
    for (let j = userVariables; j < variables && found[0].length === 0; j++)
      if (program.domain[j]) z[j] = Math.min(unit[j], upper[j] / 2);
    if (!evaluator.jacobian(z)) return [];
    values.push(evaluator.rows.slice(0, objectives));
    return [steepestSlopes(workspace, unit)];
  });
  scaleRows(program, samples, unit);
  // An objective may be flat almost everywhere, but then seldom at the centre. A cusp there does not count.
  for (let row = firstRow; row < firstRow + objectives && samples.length > 0; row++) {
    const variation = Math.max(...values.map((rows) => Math.abs(rows[row - firstRow] - values[0][row - firstRow])));
    const central = Math.min(samples[0][row - t - 1], CUSP * variation);
    if (central * unit[row] > 1) unit[row] = 1 / central;
    // Discrete variables put whole samples on a cusp.
    const isReal = variation > ROUNDING * Math.abs(values[0][row - firstRow]);
    if (isReal && STEEPEST * variation * unit[row] < 1) unit[row] = 1 / variation;
  }
  if (workspace.effort.isCheap) widenFlatScales(workspace, unit, seed);
  return defined;
}

/** An objective such as x^100 is flat at nearly all samples, so its scale is kept above a trace of its widest swing. */
function widenFlatScales(workspace: Workspace, unit: Float64Array, seed: number): void {
  const { z, evaluator, program } = workspace;
  const { objectives, firstRow } = program;
  const values: Float64Array[] = [];
  for (let index = 0; index < Math.min(SWING_SAMPLES, SWING_EFFORT / program.size); index++) {
    workspace.place(sample(program, unit, seed, index));
    if (evaluator.values(z)) values.push(evaluator.rows.slice(0, objectives));
  }
  for (let i = 0; i < objectives; i++) {
    const swing = Math.max(0, ...values.map((rows) => Math.abs(rows[i] - values[0][i])));
    unit[firstRow + i] = Math.min(unit[firstRow + i], 1 / (SWING_TRACE * swing));
  }
}
