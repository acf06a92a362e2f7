/** Which points of a run are joined, for `export` and the report: by lines on a curve, and by triangles on a surface. */

import { compile } from "../autodiff/program.js";
import type { SpecialPoint } from "../engine/results/switches.js";
import { chainsThrough, curvesThrough } from "../manifold/shape/curves.js";
import { Equations } from "../manifold/shape/equations.js";
import { type Surface, type Triangle, trianglesOfFront } from "../manifold/shape/triangles.js";
import { TOUCHING } from "../manifold/shape/vectors.js";
import { blockOfEach, type Run } from "./summary.js";

export interface Shape {
  /** Rows of the table. Those of a curve that was traced are new points, and have only the variables. */
  vertices: Float64Array[];
  /** A closed one ends with its first vertex again. */
  lines: number[][];
  triangles: Triangle[];
  /** Of a zero set: what its triangles are made from, by whoever needs them. That takes a good part of a solve's time. */
  surface?: Surface;
  /** Of a curve that was traced. */
  special?: SpecialPoint[];
}

/** Branches in parameter space can take turns along one front, so a point's neighbour may be this many places back. */
const LOOK_BACK = 8;

/** The columns of the table that hold discrete variables. */
export function discreteColumns({ summary }: Run): number[] {
  return blockOfEach(summary).flatMap(({ type }, j) => (type ? summary.senses.length + j : []));
}

/** The dimension that it has where it is regular. NaN for a zero set whose problem is not at hand. */
export function dimensionOf({ names, problem }: Run): number {
  if (names.objectives.length > 0) return names.objectives.length - 1;
  if (!problem) return NaN;
  const { lower, upper, discrete, constraints } = problem;
  const free = lower.filter((low, j) => low < upper[j] && discrete.every(({ variable }) => variable !== j)).length;
  return constraints.reduce((left, { equality, value }) => left - Number(equality) * value.count, free);
}

/** Dominated points are left out. A set that is neither a curve nor a surface has vertices alone. */
export function shapeOf(run: Run): Shape {
  const { table, summary, names, problem } = run;
  if (run.traced) return ofLines(run.traced.lines, run.traced.special);
  const all = Array.from({ length: table.rows }, () => new Float64Array(summary.columns.length));
  all.forEach((values, row) => table.read(row, values));
  const rows = [...all.keys()].filter((row) => !all[row].at(-1));
  const shape: Shape = { vertices: rows.map((row) => all[row]), lines: [], triangles: [] };
  const { vertices } = shape;
  const [k, dimension] = [names.objectives.length, dimensionOf(run)];
  if (k === 2) return { ...shape, lines: stretchesOf(run, rows) };
  if (k === 3) return { ...shape, triangles: trianglesOf(run, rows) };
  if (k > 0 || !problem || dimension > 2 || vertices.length === 0) return shape;

  const width = Float64Array.from(summary.grid.width);
  const places = vertices.map((values) => width.map((own, j) => values[j] / own));
  const equations = Equations.of(compile(problem, false), width);
  if (dimension === 2) return { ...shape, surface: equations?.surfaceThrough(places) };
  const curves = equations && summary.status === "complete" && curvesThrough(equations, places, problem.blocks);
  if (curves) return ofLines(curves.lines, curves.special);
  return { ...shape, lines: summary.pieces < vertices.length ? chainsThrough(places) : rows.map((_, at) => [at]) };
}

function ofLines(given: Float64Array[][], special: SpecialPoint[]): Shape {
  const vertices: Float64Array[] = [];
  const lines = given.map((line) => {
    const first = vertices.length;
    const closes = (at: number): boolean =>
      at > 0 && at === line.length - 1 && line[at].every((value, j) => value === line[0][j]);
    return line.map((values, at) => (closes(at) ? first : vertices.push(values) - 1));
  });
  return { vertices, lines, triangles: [], special };
}

/** Of a front of three objectives. The corners are places in `pareto`, which has the rows that are not dominated. */
export function trianglesOf(run: Run, pareto: number[]): Triangle[] {
  const { grid, senses, options, columns } = run.summary;
  const [discrete, row] = [discreteColumns(run), new Float64Array(columns.length)];
  const read = (discrete.length === 0 && run.table.readObjectives) || run.table.read;
  const choices: string[] = [];
  const places = pareto.map((number) => {
    read(number, row);
    choices.push(discrete.map((column) => row[column]).join());
    return row.slice(0, senses.length);
  });
  senses.forEach((sense, i) => {
    const extent = (): number =>
      [Math.max, Math.min]
        .map((end) => places.reduce((found, own) => end(found, own[i]), places[0]?.[i]))
        .reduce((high, low) => high - low);
    const width =
      grid.space === "objective" ? grid.width[i] : extent() / Number(options.cells ?? Math.sqrt(places.length) / 2);
    const cell = (sense === "maximize" ? -1 : 1) * (width || 1);
    for (const place of places) place[i] /= cell;
  });
  return trianglesOfFront(places, (a, b) => choices[a] === choices[b]);
}

/**
 * Walks along a front of two objectives, and breaks it wherever the boxes do not touch, or the choice changes. Each stretch
 * lists places in `pareto`, which has the rows that are not dominated.
 */
export function stretchesOf(run: Run, pareto: number[]): number[][] {
  const { summary, table } = run;
  const { space, width } = summary.grid;
  const discrete = discreteColumns(run);
  const offset = space === "parameter" ? 2 : 0;
  const recent = Array.from({ length: LOOK_BACK + 1 }, () => new Float64Array(summary.columns.length));
  const read = (space === "objective" && discrete.length === 0 && table.readObjectives) || table.read;
  const firsts = pareto.map((row) => (read(row, recent[0]), recent[0][0]));
  const order = [...pareto.keys()].sort((a, b) => firsts[a] - firsts[b]);
  const touch = (a: Float64Array, b: Float64Array): boolean =>
    width.every((own, j) => Math.abs(a[offset + j] - b[offset + j]) <= TOUCHING * Math.abs(own));
  const joinedToPrevious = new Uint8Array(order.length);
  order.forEach((at, i) => {
    const here = recent[i % recent.length];
    read(pareto[at], here);
    for (let back = 1; back <= Math.min(i, LOOK_BACK); back++) {
      const other = recent[(i - back) % recent.length];
      if (discrete.some((column) => here[column] !== other[column])) break;
      if (!touch(here, other)) continue;
      joinedToPrevious.fill(1, i - back + 1, i + 1);
      break;
    }
  });
  const stretches: number[][] = [];
  order.forEach((at, i) => (joinedToPrevious[i] ? stretches.at(-1)!.push(at) : stretches.push([at])));
  return stretches;
}
