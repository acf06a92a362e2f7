import type { Renderer } from "../run/write.js";

/** Loads the report's code only when a report is wanted. */
export const render: Renderer = async (run) =>
  (await import("../report/page.js")).renderReport([{ label: run.summary.problem, run }]);
