/** A shape as text: a table of curves, Wavefront's OBJ, or the legacy format of VTK. */

import { csvCell } from "../../problem/text/csv.js";
import type { Shape } from "../../run/shape.js";

export interface Drawing extends Shape {
  /** Those of the vertices. */
  columns: string[];
  labels: Map<number, string[]>;
  /** The columns on x, y and z. Any that is missing is 0. */
  axes: number[];
}

export const FORMATS: Record<string, (drawing: Drawing) => Iterable<string>> = { csv, obj, vtk };

function* csv({ vertices, lines, columns, labels }: Drawing): Iterable<string> {
  yield `${[...columns.map(csvCell), "_curve"].join()}\n`;
  const cellOf = (value: number, j: number): string | number =>
    labels.has(j) ? csvCell(labels.get(j)![Math.round(value) - 1]) : value;
  for (const [curve, line] of lines.entries())
    yield line.map((at) => `${Array.from(vertices[at], cellOf)},${curve + 1}\n`).join("");
}

function placesOf({ vertices, axes }: Drawing): string[] {
  return vertices.map((values) => [0, 1, 2].map((axis) => values[axes[axis]] ?? 0).join(" "));
}

function* obj(drawing: Drawing): Iterable<string> {
  yield placesOf(drawing)
    .map((place) => `v ${place}\n`)
    .join("");
  const element = (letter: string, corners: number[]): string => `${letter} ${corners.map((at) => at + 1).join(" ")}\n`;
  yield drawing.lines.map((line) => element(line.length > 1 ? "l" : "p", line)).join("");
  yield drawing.triangles.map((triangle) => element("f", triangle)).join("");
}

function* vtk(drawing: Drawing): Iterable<string> {
  const { vertices, lines, triangles, columns } = drawing;
  yield `# vtk DataFile Version 3.0\nparetobox\nASCII\nDATASET POLYDATA\nPOINTS ${vertices.length} double\n${placesOf(drawing).join("\n")}\n`;
  const [VERTICES, LINES] = [true, false].map((isAlone) => lines.filter(({ length }) => (length === 1) === isAlone));
  for (const [kind, cells] of Object.entries({ VERTICES, LINES, POLYGONS: triangles })) {
    if (cells.length === 0) continue;
    yield `${kind} ${cells.length} ${cells.reduce((sum, { length }) => sum + length + 1, 0)}\n`;
    yield cells.map((cell) => `${cell.length} ${cell.join(" ")}\n`).join("");
  }
  yield `POINT_DATA ${vertices.length}\nFIELD columns ${columns.length}\n`;
  // A name is one word, in which VTK reads %20 as a space.
  for (const [j, name] of columns.entries())
    yield `${name.replace(/[^!-$&-~]+/g, encodeURIComponent)} 1 ${vertices.length} double\n${vertices.map((values) => values[j]).join("\n")}\n`;
}
