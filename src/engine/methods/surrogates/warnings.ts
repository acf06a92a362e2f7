/** What a run tells its user of a model that is not smooth. */

import { isPenalized } from "../../../autodiff/models/penalties.js";
import type { Observations } from "./learning/observations.js";
import type { Roughness } from "./learning/roughness.js";
import type { Problem } from "../../../problem/problem.js";
import { counted, percent } from "../../../problem/text/words.js";
import { describeInput } from "../../../problem/signature.js";
import { rounded } from "../../results/messages.js";

export interface Seen {
  /** Only if it has ruled continuation out. */
  roughness?: Roughness;
  hasKinks: boolean;
  hasMetLimit: boolean;
  wasCutShort: boolean;
}

export function roughnessWarnings({ model, blocks }: Problem, { all, penalties }: Observations, seen: Seen): string[] {
  const { roughness } = seen;
  const names = model!.outputs;
  const warnings: string[] = [];
  const penalized = all.filter(({ outputs }) => outputs && isPenalized(penalties, outputs));
  if (penalized.length > 0) {
    const values = penalties.map(({ output, value }) => `${names[output]} = ${rounded(value)}`).join(", ");
    warnings.push(
      `The model answered with a penalty (${values}) at ${counted(penalized.length, "point")} of the search, first at ` +
        `${describeInput(blocks, penalized[0].x)}. It was taken to be not valid there.`,
    );
  }
  if (seen.hasMetLimit) {
    warnings.push(
      "The front runs along the edge of the region in which the model is valid. That edge was learnt from the evaluations, so the points " +
        "lie a little inside it. If you know the limit, state it as a constraint: the points then converge, from fewer evaluations.",
    );
  }
  if (roughness?.stepped.length) {
    warnings.push(
      `The model changes in steps, with plateaus between them (seen in ${roughness.stepped.map((o) => names[o]).join(", ")}), so it has no slopes ` +
        "to follow. If it rounds a variable, declare that variable an integer, or list its values. If it rounds its outputs, have it give more digits.",
    );
  } else if (roughness) {
    const { noise, noisiest, deviations } = roughness;
    warnings.push(
      `The model is noisy or coarsely rounded: ${names[noisiest]} scatters by about ${Number(deviations[noisiest].toPrecision(2))}, which is ` +
        `${percent(noise)} of its variation. That leaves no slopes to follow, and the best points are partly the luckiest. If you can, have the model give more digits.`,
    );
  }
  if (seen.hasKinks) {
    warnings.push(
      "Corrections failed on part of the front, as they do at a kink or a jump inside the model, so surrogates searched that part. " +
        "If the model takes a max, a min or an abs, have it give the terms as outputs, and write that in a formula.",
    );
  }
  if (seen.wasCutShort) {
    warnings.push(
      "The search by surrogates was still finding better points at its limit, so the front may be incomplete. To go on, solve again with --evaluations and this run's evaluations.csv, and another --seed.",
    );
  }
  return warnings;
}
