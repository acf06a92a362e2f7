/** What the page draws beside the points: curves that were traced, surfaces, special points, and vectors of parameters. */

import { shapeOf, trianglesOf } from "../run/shape.js";
import type { Run } from "../run/summary.js";
import type { Payload, Shapes } from "./client/payload.js";
import { positionsOf } from "./columns.js";

/** Of all runs together, for lines and for parameters each. */
const MAX_NUMBERS = 150_000;
const DIGITS = 8;
/** Tangents are sent as whole multiples of this. */
const FINEST = 1e-4;

const rounded = (value: number): number => Number(value.toPrecision(DIGITS));

/** `rows` are those that the page holds, from the point numbered `first` on. A thinned run has no surface. */
export function shapesOf(run: Run, rows: number[], first: number, variables: string[], share: number): Shapes {
  const { names, summary, table } = run;
  const k = names.objectives.length;
  const isWhole = rows.length === table.rows;
  const shapes: Shapes = { triangles: [], special: k > 0 ? (summary.special ?? []) : [] };
  if (k === 3 && isWhole && summary.options.keep !== "kkt")
    shapes.triangles = trianglesOf(run, rows)
      .flat()
      .map((at) => first + at);
  if (k > 0 || !run.problem || !isWhole) return shapes;

  const { vertices, lines, surface, special = [] } = shapeOf(run);
  const shown = positionsOf(variables, names.variables, 0).filter((j) => j >= 0);
  const byName = <T>(valueOf: (j: number) => T): Record<string, T> =>
    Object.fromEntries(shown.map((j) => [names.variables[j], valueOf(j)]));
  if (surface && shown.length === names.variables.length && vertices.length * shown.length <= share * MAX_NUMBERS) {
    const planes = surface.planes.map(
      (plane) => plane?.map((tangent) => [...tangent].map((value) => Math.round(value / FINEST))) ?? null,
    );
    shapes.surface = {
      first,
      names: names.variables,
      width: summary.grid.width,
      planes,
      isBesideLimit: surface.isBesideLimit,
    };
  }
  shapes.special = special.map(({ kind, of, x }) => ({ kind, of, values: byName((j) => x[j]) }));
  if (lines.some(({ length }) => length > 1) && vertices.length * shown.length <= share * MAX_NUMBERS)
    shapes.lines = byName((j) => lines.flatMap((line) => [...line.map((at) => rounded(vertices[at][j])), null]));
  return shapes;
}

/** Those that are as long as a vector of variables, within one. */
export function parametersOf({ problem, summary }: Run): Payload["parameters"] {
  let room = MAX_NUMBERS;
  return (problem?.vectors ?? []).flatMap(({ name, values, unit }) => {
    const fits = summary.variables.some(({ size = -1 }) => Math.abs(size - values.length) <= 1);
    return fits && (room -= values.length) >= 0 ? { name, unit, values: Array.from(values, rounded) } : [];
  });
}
