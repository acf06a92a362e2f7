/** What a run that has ended, in whichever way, has to show and to say. */

import type { Problem } from "../../problem/problem.js";
import { gridOver } from "../geometry/boxes.js";
import type { Options } from "../options.js";
import type { CostlyModel } from "../phases/costly.js";
import type { Prover } from "../proof/prover.js";
import type { Stopped } from "../scheduling/control.js";
import type { Session } from "../session.js";
import { NoSolution } from "./causes.js";
import {
  causeMessage,
  doubtsOf,
  foundMessage,
  latelyMessage,
  refutedWarning,
  remarksOn,
  stopMessage,
} from "./messages.js";
import { type Proof, proofInWords } from "./proof.js";
import { select, type Selection } from "./selection.js";
import { checkPoints, type Verified } from "./verified.js";

export interface Conclusion {
  status: "complete" | "budget" | "interrupted" | "empty";
  message: string;
  warnings: string[];
  proof: Proof;
  verified: Verified;
  selection: Selection;
}

export function conclude(
  { problem, options }: { problem: Problem; options: Options },
  session: Session,
  cells: number,
  ending: Stopped | NoSolution | undefined,
  prover: Prover | undefined,
  costly: CostlyModel | undefined,
): Conclusion {
  const isEmpty = ending instanceof NoSolution;
  session.uncorrected.isRunStopped = ending !== undefined;
  const seen = isEmpty ? [] : (costly?.conclude(cells) ?? []);
  const selected = selectFor(session, cells, ending);
  const { violation, refuted } = checkPoints(session, selected.points);
  const selection = refuted.length > 0 ? without(selected, new Set(refuted)) : selected;
  const verdict = prover?.verdict(selection, ending);
  session.proof = verdict?.proof ?? session.proof;
  // After a proof by intervals, nothing is missing where corrections have failed.
  const doubts = doubtsOf(problem, session, selection, !ending && verdict?.proof?.status !== "proved");
  if (refuted.length > 0) doubts.push(refutedWarning(refuted.length));
  const warnings = [
    ...problem.warnings,
    ...session.warnings,
    ...seen,
    ...doubts,
    ...remarksOn(problem, session, selection),
  ];
  warnings.push(...(verdict?.warnings ?? []));
  const proof: Proof =
    refuted.length > 0 ? { status: "none" } : proofOf(session, selection, !ending, doubts.length > 0);
  const ended = (status: Conclusion["status"], message: string): Conclusion => ({
    status,
    message,
    warnings,
    proof,
    verified: { violation, ...(proof.gap !== undefined && { gap: proof.gap }) },
    selection,
  });
  if (!ending && refuted.length > 0 && selection.points.length === 0)
    return ended("empty", "No point has passed the check of the constraints.");
  if (ending instanceof NoSolution) return ended("empty", causeMessage(ending.cause, problem, session));
  const found = selection.points.length > 0 ? foundMessage(session, selection, proof) : "No point was found yet.";
  const proved = proofInWords(proof, session.plan.geometry === "columns" ? "front" : "set");
  const why = session.level?.covering.boxes ? "No box is left to continue from." : "The search has stopped gaining.";
  if (!ending) return ended("complete", `${found} ${why} ${proved}`);
  const lately = costly?.lately ? ` ${latelyMessage(costly.lately)}` : "";
  const stopped = `${stopMessage(ending.reason, options)} ${found}${lately}${proof.status === "none" ? "" : ` ${proved}`}`;
  return ended(ending.reason === "interrupted" ? "interrupted" : "budget", stopped);
}

/** Convexity and the searches over choices rest on the local solves, so they prove nothing where those are in doubt. */
function proofOf({ plan, proof }: Session, { thinned }: Selection, isComplete: boolean, hasDoubts: boolean): Proof {
  if (proof?.method === "intervals") return proof;
  if (!isComplete || hasDoubts || plan.geometry !== "columns") return { status: "none" };
  if (proof?.status !== "proved" || proof.method === "convexity") return proof ?? { status: "none" };
  return { ...proof, gap: plan.dimension > 0 || thinned > 0 ? 1 : (proof.gap ?? 0) };
}

function without(selection: Selection, refuted: Set<number>): Selection {
  const { points, dominated, residuals } = selection;
  const isKept = (_: number, p: number): boolean => !refuted.has(points[p]);
  return {
    ...selection,
    points: points.filter(isKept),
    dominated: dominated.filter(isKept),
    residuals: residuals.filter(isKept),
  };
}

function selectFor(session: Session, cells: number, ending: Stopped | NoSolution | undefined): Selection {
  const { plan, level } = session;
  if (ending instanceof NoSolution || !session.hasPoints) {
    const none = new Float64Array(0);
    const grid = { space: plan.space, lower: none, width: none, counts: new Int32Array(0) };
    return { grid, points: none, dominated: new Uint8Array(0), residuals: none, boxes: 0, pieces: 0, thinned: 0 };
  }
  // A stopped run is written on the grid that it had reached, if that lies in the right space.
  const reached = level?.rules.insertion.grid;
  const spanned = (): number[] => (plan.keep === "kkt" ? session.known().points : session.nondominated());
  const grid = reached?.space === plan.space ? reached : gridOver(session, cells, spanned());
  return select(session, grid);
}
