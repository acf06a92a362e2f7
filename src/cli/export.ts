import { exportRun } from "../analysis/export/export.js";
import { counted } from "../problem/text/words.js";
import type { Command } from "./command.js";

export const command: Command<{ out?: string; axes?: string }> = {
  operands: "RUN",
  flags: {
    out: {
      type: "text",
      value: "FILE",
      describe: "A .csv of curves in order, or an .obj or .vtk of lines or triangles",
    },
    axes: {
      type: "text",
      value: "A,B,C",
      describe: "The columns on x, y and z (the objectives, or the first variables)",
    },
  },
  examples: ["paretobox export runs/reactor --out curves.csv", "paretobox export runs/paper-1 --out front.vtk"],
  async run({ operands: [run], flags }) {
    // A comma within brackets belongs to a name, as in x[1,2].
    const axes = flags.axes?.split(/,(?![^[]*\])/).map((name) => name.trim());
    const value = await exportRun(run, flags.out, axes);
    const what = value.curves > 0 ? counted(value.curves, "curve") : counted(value.triangles, "triangle");
    return { value, text: `Wrote ${what} to ${value.file}`, warnings: value.warnings };
  },
};
