/** Units for the variables that have no range to take one from. */

import { Projector } from "../correctors/projector.js";
import { sample } from "../samples.js";
import type { Workspace } from "../workspace.js";
import { typical } from "./fit.js";
import type { Scales } from "./scales.js";
import { openVariables, unitsForSizes } from "./sizes.js";

/** The values of unbounded variables that are tried in turn, until the formulas and their slopes are defined. */
const OFFSETS = [0, 1, 1e-3, 1e3, 1e-6, 1e6, 1e-9, 1e9];
/** A slope above this stands for an infinite one. */
const INFINITE = 1e25;
/** Units spread from variable to variable through the rows that they share, for this many rounds. */
const ROUNDS = 4;
/** Moving a row's unbounded variables by their units changes it by this many times its size. */
const REACH = 4;
/** The Gauss-Newton steps that show how large the variables get. */
const PROJECTIONS = 4;
/** A unit that changes by this factor is worth new row scales. */
const NOTABLE_CHANGE = 3;

/** An unbounded variable's unit is the move that changes the rows it appears in by about their own size. */
export function guessUnits(workspace: Workspace, unbounded: number[], unit: Float64Array): void {
  const { z, evaluator, solver, program } = workspace;
  const { variables, t, firstRow, size, lower, upper } = program;
  const { rowStart, columns } = program.plan.pattern;
  const isDefined = (offset: number): boolean => {
    for (const j of unbounded) unit[j] = offset;
    const x = sample(program, unit, 0, 0);
    for (const j of unbounded)
      if (lower[j] === -Infinity && upper[j] === Infinity && Number.isNaN(program.start?.[j] ?? NaN)) x[j] = offset;
    for (const j of unbounded) unit[j] = offset || 1;
    workspace.configure({ unit, span: 1, noise: 0 });
    workspace.place(x);
    return evaluator.jacobian(z) && solver.values.every((value) => Math.abs(value) < INFINITE);
  };
  if (!OFFSETS.some(isDefined)) return void isDefined(1);

  const open = new Set(unbounded);
  for (let round = 0; round < ROUNDS && open.size > 0; round++) {
    const guesses = new Map<number, number[]>();
    for (let row = t + 1; row < size; row++) {
      let magnitude = Math.abs(row < firstRow ? z[variables + row - t - 1] : evaluator.rows[row - firstRow]);
      const entries: [variable: number, slope: number][] = [];
      for (let at = rowStart[row]; at < rowStart[row + 1] && columns[at] < program.userVariables; at++) {
        const [j, slope] = [columns[at], Math.abs(solver.values[size + at])];
        if (!open.has(j)) magnitude = Math.max(magnitude, slope * unit[j]);
        else if (slope > 0) entries.push([j, slope]);
        // A row that the point meets is as large as its terms, not as what is left of them.
        magnitude = Math.max(magnitude, (slope * Math.abs(z[j])) / REACH);
      }
      for (const [j, slope] of magnitude > 0 ? entries : []) {
        const guess = (REACH * magnitude) / (slope * entries.length);
        if (!guesses.get(j)?.push(guess)) guesses.set(j, [guess]);
      }
    }
    for (const [j, values] of guesses) {
      unit[j] = Math.max(typical(values) ?? 1, Math.abs(z[j]) / REACH);
      open.delete(j);
    }
  }
}

/**
 * A row of a discretised model ties a state to its neighbour, and so tells the size of their difference, which may be a
 * thousandth of the state's. Only all rows together tell that. So this steps from the centre towards the constraints,
 * and fits each unit to the size that its variable, or a typical one of its vector, has there. True if any changed much.
 */
export function correctUnits(workspace: Workspace, scales: Scales): boolean {
  const { z, program } = workspace;
  const open = openVariables(program);
  if (open.length === 0) return false;
  const [projector, guessed] = [new Projector(workspace), scales.unit.slice()];

  workspace.configure(scales);
  workspace.place(sample(program, guessed, 0, 0));
  let hasChanged = false;
  for (let step = 0; step < (hasChanged ? PROJECTIONS : 1); step++) {
    // The first step is judged in units that are yet to be mended, so its violation says nothing.
    if (!(projector.takeFullStep() < (step === 0 ? Infinity : 1))) break;
    const fitted = unitsForSizes(program, guessed, z.map(Math.abs));
    for (const j of open) {
      const unit = fitted[j];

      workspace.unit[j] = scales.unit[j] = unit;
      hasChanged ||= Math.max(unit / guessed[j], guessed[j] / unit) > NOTABLE_CHANGE;
    }
  }
  return hasChanged;
}
