/** Packs runs into the page's data, within a fixed size. Values stay doubles, so a download matches the table. */

import { LEEWAY, TIE } from "../manifold/tolerances.js";
import { discreteColumns } from "../run/shape.js";
import { blockOfEach, type Run, unitsOf } from "../run/summary.js";
import { grouped } from "../problem/text/words.js";
import { Choices, isPurelyDiscrete } from "./choices.js";
import { type Column, columnName, type Kind, LIMITS, NOTES, type Payload, type Shapes } from "./client/payload.js";
import { chooseNames, positionsOf, union } from "./columns.js";
import { copyRows, expandBounds, firstLambda, type Shown } from "./copy.js";
import { Derived } from "./derived.js";
import { type ChosenRows, chooseRows } from "./rows.js";
import { parametersOf, shapesOf } from "./shapes.js";

export interface LabelledRun {
  label: string;
  run: Run;
}

/** 7 MB in base 64, beside 1.8 MB of scripts. */
const MAX_VALUES = 660_000;
const MAX_POINTS = 30_000;
/** Points give way until there is room for this many variables and constraints; beyond it, those give way. */
const MIN_NAMES = 40;
const MAX_NAMES = 2000;
/** The same for named formulas and slacks, which take what room the others leave. */
const MIN_DERIVED = 20;

/** `thinning` says in sentences what was left out. */
export function packRuns(labelled: LabelledRun[]): { payload: Payload; thinning: string[] } {
  const runs = labelled.map(({ run }) => run);
  const { objectives } = runs[0].names;
  const variables = union(runs.map(({ names }) => names.variables));
  const constraints = union(runs.map(({ names }) => names.constraints));
  const derivedOf = runs.map((run) => new Derived(run));
  const derived = new Map(derivedOf.flatMap(({ columns }) => columns).map((column) => [columnName(column), column]));
  const leastDerived = Math.min(derived.size, MIN_DERIVED);
  const fixedColumns = 2 * objectives.length + NOTES.length + leastDerived;
  const leastColumns = fixedColumns + Math.min(variables.length + constraints.length, MIN_NAMES);
  const sizes = runs.map(({ table }) => table.rows);
  const quota = fairShare(sizes, Math.min(MAX_POINTS, Math.floor(MAX_VALUES / leastColumns)));
  const chosen = runs.map((run) => chooseRows(run, quota));
  const points = chosen.reduce((sum, { rows }) => sum + rows.length, 0);

  const fitting = Math.floor(MAX_VALUES / (points + LIMITS.length * runs.length)) - fixedColumns;
  const room = Math.min(MAX_NAMES, Math.max(MIN_NAMES, fitting));
  const forConstraints = Math.max(Math.floor(room / 3), room - variables.length);
  const shownConstraints =
    constraints.length <= forConstraints ? constraints : chooseNames(everActive(runs, chosen), forConstraints);
  const shownVariables = chooseNames(variables, room - shownConstraints.length);
  const spare = leastDerived + room - shownConstraints.length - shownVariables.length;
  const shown: Shown = {
    objectives,
    variables: shownVariables,
    constraints: shownConstraints,
    derived: chooseNames([...derived.keys()], spare).map((name) => derived.get(name)!),
    labels: labelsOf(runs),
  };

  const [columns, choices] = [describeColumns(shown, runs), new Choices()];
  const values = new Float64Array(columns.length * points);
  const limits: number[] = [];
  const shapes: Shapes[] = [];
  let start = 0;
  runs.forEach((run, i) => {
    const bounds = { lower: expandBounds(run, "lower"), upper: expandBounds(run, "upper") };
    copyRows(
      { run, number: i + 1, derived: derivedOf[i], ...chosen[i] },
      shown,
      choices,
      values.subarray(start),
      points,
    );
    shapes.push(shapesOf(run, chosen[i].rows, start, shown.variables, 1 / runs.length));
    start += chosen[i].rows.length;
    const { space, lower, width } = run.summary.grid;
    for (const j of positionsOf(shown.variables, run.names.variables, 0)) {
      limits.push(bounds.lower[j], bounds.upper[j], ...(space === "parameter" ? [lower[j], width[j]] : [NaN, NaN]));
    }
  });

  columns.at(-1)!.labels = choices.labels();

  const part = (kept: number, all: number, what: string): string[] =>
    kept < all ? [`This page holds ${grouped(kept)} of ${grouped(all)} ${what}.`] : [];
  const rows = sizes.reduce((sum, size) => sum + size);
  const thinning = [
    ...part(points, rows, "points: the extreme ones, and others spread evenly"),
    ...part(shownVariables.length, variables.length, "variables: the first of each vector, and others at equal steps"),
    ...part(shownConstraints.length, constraints.length, "constraints, chosen among those that are ever active"),
  ];
  const isThinned = thinning.length > 0;
  thinning.push(...part(shown.derived.length, derived.size, "named formulas and slacks"));
  const payload: Payload = {
    problem: runs[0].summary.problem,
    runs: labelled.map(({ label, run }) => ({
      label,
      stopped: isStopped(run),
      hasSlopes: !isPurelyDiscrete(run),
      converged: LEEWAY * Number(run.summary.options.tolerance ?? 1),
    })),
    columns,
    points,
    values: Buffer.from(values.buffer).toString("base64"),
    limits: Buffer.from(Float64Array.from(limits).buffer).toString("base64"),
    shapes,
    parameters: parametersOf(runs[0]),
    tie: TIE,
    thinned: isThinned,
  };
  return { payload, thinning };
}

export function isStopped({ summary }: Run): boolean {
  return summary.status !== "complete" && summary.status !== "empty";
}

/** The largest cap on each size that keeps their sum within the total. */
function fairShare(sizes: number[], total: number): number {
  for (const [i, size] of sizes.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(total / (sizes.length - i));
    if (size > share) return Math.max(1, share);
    total -= size;
  }
  return Infinity;
}

function everActive(runs: Run[], chosen: ChosenRows[]): string[] {
  const lists = runs.map((run, i) => {
    const row = new Float64Array(run.summary.columns.length);
    const lambda = row.subarray(firstLambda(run));
    const active = new Uint8Array(run.names.constraints.length);
    for (const number of chosen[i].rows) {
      run.table.read(number, row);
      for (let j = 0; j < active.length; j++) if (lambda[j] !== 0) active[j] = 1;
    }
    return run.names.constraints.filter((_, j) => active[j]);
  });
  return union(lists);
}

function labelsOf(runs: Run[]): Shown["labels"] {
  const all: Shown["labels"] = new Map();
  for (const { names, summary } of runs) {
    blockOfEach(summary).forEach(({ labels }, j) => {
      if (labels) all.set(names.variables[j], union([all.get(names.variables[j]) ?? [], labels]));
    });
  }
  return all;
}

function describeColumns(shown: Shown, runs: Run[]): Column[] {
  const [{ summary, names }] = runs;
  const units = new Map(runs.flatMap((run) => [...unitsOf(run.summary)]));
  const discrete = new Set(runs.flatMap((run) => discreteColumns(run).map((column) => run.summary.columns[column])));
  const group = (list: readonly string[], kind: Kind): Column[] => list.map((name) => ({ name, kind }));
  return [
    ...names.objectives.map((name, j): Column => {
      return { name, kind: "objective", sign: summary.senses[j] === "maximize" ? -1 : 1, unit: units.get(name) };
    }),
    ...shown.variables.map((name): Column => {
      return {
        name,
        kind: "variable",
        unit: units.get(name),
        labels: shown.labels.get(name),
        isDiscrete: discrete.has(name) || undefined,
      };
    }),
    ...group(shown.objectives, "alpha"),
    ...group(shown.constraints, "lambda"),
    ...shown.derived,
    ...group(NOTES, "note"),
  ];
}
