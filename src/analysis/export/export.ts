/** Writes a run's curves or its surface for other programs. */

import { basename, dirname, extname, join } from "node:path";
import { existsSync } from "node:fs";
import { trianglesOfSurface } from "../../manifold/shape/triangles.js";
import { ProblemError, quote } from "../../problem/error.js";
import { restoreFormulas } from "../../problem/load.js";
import { suggestFrom } from "../../problem/text/nearest.js";
import { FILES, provideFolder, writeWhole } from "../../run/files.js";
import { findFolder } from "../../run/folder.js";
import { openRun } from "../../run/open.js";
import { dimensionOf, shapeOf } from "../../run/shape.js";
import { readState } from "../../run/state.js";
import { labelsOf } from "../../run/summary.js";
import { FORMATS } from "./formats.js";

export interface Exported {
  file: string;
  curves: number;
  triangles: number;
  warnings: string[];
}

export async function exportRun(folder: string, out?: string, axes?: string[]): Promise<Exported> {
  const format = extname(out ?? "")
    .slice(1)
    .toLowerCase();
  if (!out || !Object.hasOwn(FORMATS, format))
    throw new ProblemError("--out must name a .csv, .obj or .vtk file.", {
      suggestion: "Curves can be any of them, and a surface .obj or .vtk.",
    });
  if (Object.values<string>(FILES).includes(basename(out)) && existsSync(join(dirname(out), FILES.state)))
    throw new ProblemError(`${out} is one of a run's own files.`, { suggestion: "Give another name." });
  const run = {
    ...(await openRun(folder)),
    problem: await restoreFormulas(readState(findFolder(folder)).setup.source),
  };
  const { summary, names } = run;
  const shape = shapeOf(run);
  if (shape.surface) shape.triangles = trianglesOfSurface(shape.surface);
  const [dimension, { vertices, lines, triangles }] = [dimensionOf(run), shape];
  if (lines.length + triangles.length === 0) {
    const why =
      vertices.length === 0
        ? "has no points"
        : dimension > 2
          ? `has ${dimension} dimensions`
          : "has no points that can be joined";
    throw new ProblemError(`The set in ${folder} ${why}, so it makes neither curves nor a surface.`, {
      suggestion: "Use the run's own table.",
    });
  }
  if (format === "csv" && lines.length === 0)
    throw new ProblemError("This set is a surface, and a .csv holds curves.", {
      suggestion: "Write an .obj or a .vtk.",
    });

  const columns = summary.columns.slice(0, vertices[0].length);
  const wanted = axes ?? (names.objectives.length > 0 ? names.objectives : names.variables).slice(0, 3);
  const unknown = wanted.find((name) => !columns.includes(name));
  if (unknown !== undefined)
    throw new ProblemError(`--axes names ${quote(unknown)}, which is no column.`, {
      suggestion: suggestFrom(unknown, columns, "columns"),
    });
  if (wanted.length > 3) throw new ProblemError("--axes takes at most three columns.");
  provideFolder(dirname(out));
  await writeWhole(
    out,
    FORMATS[format]({
      ...shape,
      columns,
      labels: labelsOf(summary),
      axes: wanted.map((name) => columns.indexOf(name)),
    }),
  );
  const warnings =
    summary.status === "complete" ? [] : ["The run was stopped early, so this is only a part of the set."];
  return { file: out, curves: lines.length, triangles: triangles.length, warnings };
}
