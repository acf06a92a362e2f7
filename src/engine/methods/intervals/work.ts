/** What a thread does with some boxes of a proof by intervals. */

import { storeUncorrected } from "../../../manifold/starts/uncorrected.js";
import { defineWork } from "../../tasks/work.js";
import { type ProofSetting, Subdivision } from "./boxes/subdivision.js";

/** It keeps the suspect, if that is feasible. */
export const SUBDIVIDE = defineWork(
  "subdivide",
  ({ setting, boxes, work }: { setting: ProofSetting; boxes: Float64Array[]; work: number }, { workspace, writer }) => {
    const answer = new Subdivision(workspace, setting).run(boxes, work);
    const x = setting.graph.objectives > 0 && answer.suspect?.subarray(0, setting.units.length);
    writer.open(1);
    if (x && storeUncorrected(workspace, x, writer.next())) writer.keep();
    return answer;
  },
);
