/** What a run that has ended, in whichever way, has to show and to say. */

import type { RunView } from "../driver/driver.js";
import type { Options } from "../options.js";
import { NoSolution } from "./causes.js";
import {
  causeMessage,
  doubtsOf,
  foundMessage,
  latelyMessage,
  OPEN_CHOICES,
  refutedWarning,
  remarksOn,
  stopMessage,
} from "./messages.js";
import { isConclusive, type Proof, proofFrom, proofInWords } from "./proof.js";
import { finalSelection } from "./selection.js";
import { type Shaped, withShape } from "./shape.js";
import type { Verified } from "./verified.js";

export interface Conclusion {
  status: "complete" | "budget" | "interrupted" | "waiting" | "empty";
  message: string;
  warnings: string[];
  proof: Proof;
  verified: Verified;
  selection: Shaped;
}

export function conclude(run: RunView, said: string[], options: Options): Conclusion {
  const { problem, plan, ending, evidence } = run;
  const { refuted, ...checked } = finalSelection(run);
  const selection = withShape(run, checked);
  // After a proof by intervals, nothing is missing where corrections have failed.
  const doubts = doubtsOf(run, selection, !ending && !(isConclusive(evidence) && evidence.method === "intervals"));
  if (refuted > 0) doubts.push(refutedWarning(refuted));
  const proof = proofFrom(evidence, {
    isChecked: refuted === 0,
    isSound: !ending && doubts.length === 0 && plan.geometry === "columns",
    isWrittenWhole: plan.dimension === 0 && selection.thinned === 0,
    wanted: plan.gap,
  });
  if (proof.status === "open" && proof.method === "branch-and-bound") doubts.push(OPEN_CHOICES);
  const ended = (status: Conclusion["status"], message: string): Conclusion => ({
    status,
    message,
    warnings: [...problem.warnings, ...said, ...doubts, ...remarksOn(run, selection)],
    proof,
    verified: { violation: selection.violation, ...(proof.gap !== undefined && { gap: proof.gap }) },
    selection,
  });
  if (!ending && refuted > 0 && selection.points.length === 0)
    return ended("empty", "No point has passed the check of the constraints.");
  if (ending instanceof NoSolution) return ended("empty", causeMessage(ending.cause, run));
  const found = selection.points.length > 0 ? foundMessage(run, selection, proof) : "No point was found yet.";
  const proved = proofInWords(proof, plan.geometry === "columns" ? "front" : "set");
  const why = run.level?.boxes ? "No box is left to continue from." : "The search has stopped gaining.";
  if (!ending) return ended("complete", `${found} ${why} ${proved}`);
  const lately = run.activity.lately?.();
  const parts = [
    stopMessage(ending.reason, options),
    found,
    lately && latelyMessage(lately),
    proof.status !== "none" && proved,
  ];
  return ended(
    ending.reason === "interrupted" || ending.reason === "waiting" ? ending.reason : "budget",
    parts.filter(Boolean).join(" "),
  );
}
