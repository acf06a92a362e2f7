/** An engine's solution in the user's terms: the summary, and the table of points. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Solution } from "../engine/engine.js";
import type { Options } from "../engine/options.js";
import type { SpecialPoint } from "../engine/results/switches.js";
import { packageRoot } from "../problem/package-root.js";
import { type Problem, variableNames } from "../problem/problem.js";
import { sensesOf } from "../problem/sections/senses.js";
import { FORMAT_VERSION } from "./files.js";
import type { Bound, Names, PointTable, Run, Special } from "./summary.js";
import { rowReader } from "./table.js";

let version: string | undefined;

export function packageVersion(): string {
  return (version ??= (JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")) as { version: string })
    .version);
}

export function namesOf({ objectives, blocks, constraints }: Problem): Names {
  return {
    objectives: objectives.map(({ name }) => name),
    variables: variableNames(blocks),
    constraints: objectives.length > 0 ? constraints.flatMap(({ names }) => names) : [],
  };
}

export function describeRun(problem: Problem, options: Options, solution: Solution, solveSeconds: number): Run {
  const { status, message, warnings, proof, verified, selection, driver, threads, batches } = solution;
  const { plan, waves } = driver;
  const names = namesOf(problem);
  const { grid, points, boxes, pieces, special, lines } = selection;
  // A queue's URL may hold a password, and a folder can be moved.
  const given = { ...options, queue: options.queue && true, out: undefined, force: undefined, quiet: undefined };
  const size =
    plan.depth !== undefined && solution.cells === plan.cells
      ? { depth: plan.depth }
      : { cells: solution.cells, depth: undefined };
  const tolerance = driver.scales ? driver.tolerances.stationary : plan.tolerance;
  const { space, keep, prune, corrector, seed } = plan;
  const units = problem.objectives.flatMap(({ name, unit }) => (unit ? [[name, unit]] : []));
  return {
    names,
    problem,
    traced: lines && { lines, special: special! },
    table: tableOf(solution, names),
    trace: plan.trace ? waves.trace : undefined,
    summary: {
      problem: problem.source.name,
      status,
      message,
      warnings,
      proof,
      verified,
      boxes,
      points: points.length,
      pieces,
      ...(special && { special: special.map((point) => described(point, problem)) }),
      starts: driver.starts,
      steps: driver.steps,
      evaluations: waves.evaluations,
      failedEvaluations: waves.failures,
      correctors: Object.fromEntries(Object.entries(waves.correctors).sort(([a], [b]) => (a < b ? -1 : 1))),
      residual: selection.residual,
      solveSeconds,
      threads,
      workerBatches: batches,
      columns: [
        ...names.objectives,
        ...names.variables,
        ...names.objectives.map((name) => `alpha[${name}]`),
        ...names.constraints.map((name) => `lambda[${name}]`),
        "_residual",
        "_dominated",
      ],
      senses: problem.objectives.map(({ sign }) => (sign > 0 ? "minimize" : "maximize")),
      ...(units.length > 0 && { units: Object.fromEntries(units) }),
      variables: problem.blocks.map(({ name, offset, size, shape, type, values, labels, unit }) => {
        const [lower, upper] = [problem.lower, problem.upper].map((all) =>
          boundOf(all.subarray(offset, offset + (size ?? 1))),
        );
        return withoutUndefined({ name, size, shape, type, lower, upper, values: values && [...values], labels, unit });
      }),
      grid: { space: grid.space, lower: [...grid.lower], width: [...grid.width] },
      options: JSON.parse(
        JSON.stringify({
          ...given,
          space,
          ...size,
          keep,
          prune,
          corrector,
          tolerance,
          seed,
          set: problem.source.set,
          ...sensesOf(problem.source),
        }),
      ),
      versions: { paretobox: packageVersion(), node: process.versions.node, format: FORMAT_VERSION },
    },
  };
}

function described({ objectives, x, ...what }: SpecialPoint, problem: Problem): Special {
  const scalars = problem.blocks.flatMap(({ name, offset, size }) => (size === undefined ? [[name, x[offset]]] : []));
  return {
    ...what,
    values: Object.fromEntries([...problem.objectives.map(({ name }, i) => [name, objectives[i]]), ...scalars]),
  };
}

function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

function boundOf(values: Float64Array): Bound {
  const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);
  return values.every((value) => value === values[0]) ? finite(values[0]) : Array.from(values, finite);
}

function tableOf({ selection: { points, dominated }, driver }: Solution, names: Names): PointTable {
  const { store, layout, program } = driver;
  const { offsets, signs } = program;
  const [variables, constraints] = [names.variables.length, names.constraints.length];
  const stored = { chunks: store.chunks, layout, points, dominated, signs, offsets, variables, constraints };
  return {
    rows: points.length,
    stored,
    read: rowReader(stored),
    readObjectives(index, into) {
      for (let i = 0; i < signs.length; i++) into[i] = signs[i] * (store.value(points[index], i) + offsets[i]) + 0;
    },
  };
}
