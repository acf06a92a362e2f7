/** Whether a front is known to be whole, and how. */

export interface Proof {
  /** `open` is a proof that was begun and not finished. */
  status: "proved" | "open" | "none";
  /** Without a proof, `enumeration` says that every choice was tried, but each by local solves. */
  method?: "convexity" | "enumeration" | "branch-and-bound" | "intervals";
  /** In cells: no design is better than the written points by more than this in every objective. */
  gap?: number;
  /** Of a front on a grid in parameter space: how much a cell is of each objective. */
  cell?: number[];
  /** Of an open proof by intervals: by variable, the range in which all doubt lies. null is infinite. */
  doubt?: Record<string, [low: number | null, high: number | null]>;
}

/** What a method has seen. Only `proofFrom` makes a proof of it. */
export interface Evidence extends Omit<Proof, "status"> {
  /** Whether it has gone through everything: no target, corner, node or box is left. */
  isFinished: boolean;
  /** How many of its solves have failed, and so ruled nothing out. */
  failures: number;
  /** Its solves are local ones on patches that are not convex, which rule nothing out either. */
  isLocal?: boolean;
}

export function isConclusive(evidence?: Evidence): evidence is Evidence {
  return evidence !== undefined && evidence.isFinished && evidence.failures === 0 && !evidence.isLocal;
}

/** How the run that has the evidence has ended. */
interface Circumstances {
  /** Whether the checker has passed every point that the evidence speaks of. */
  isChecked: boolean;
  /** Whether it is a front on which every stage was finished, with no warning about its local solves. */
  isSound: boolean;
  /** Whether it is a set of separate points, of which the grid hides none. */
  isWrittenWhole: boolean;
  /** The cells to which choices were sought. */
  wanted: number;
}

/** The one place where a run is called proved. Every method but that of intervals rests on the run's local solves. */
export function proofFrom(
  evidence: Evidence | undefined,
  { isChecked, isSound, isWrittenWhole, wanted }: Circumstances,
): Proof {
  if (!evidence || !isChecked || !(isSound || evidence.method === "intervals")) return { status: "none" };
  const { method, gap, cell, doubt } = evidence;
  const isOfChoices = method === "enumeration" || method === "branch-and-bound";
  if (isConclusive(evidence))
    return {
      status: "proved",
      method,
      gap: isOfChoices && !(isWrittenWhole && wanted === 1) ? wanted : (gap ?? 0),
      ...(cell && { cell }),
    };
  if (isOfChoices) return { status: method === "enumeration" ? "none" : "open", method };
  return { status: "open", method, ...(gap! < Infinity && { gap }), ...(cell && { cell }), ...(doubt && { doubt }) };
}

export const HOW = {
  convexity: "the problem is convex, and the planes at its points rule out any better design",
  enumeration: "every choice was tried",
  "branch-and-bound": "branch and bound ruled out every other choice",
  intervals: "interval bounds ruled out the rest of the domain",
};

/** For the closing message and the report. */
export function proofInWords({ status, method, gap }: Proof, set = "front"): string {
  if (status === "proved")
    return `The ${set} is proved whole${gap === 0 ? "" : gap! > 1 ? ` to ${gap} cells` : " at this grid"}: ${HOW[method!]}.`;
  if (status === "open") {
    const bound = gap === undefined ? "" : ` Nothing is missing by more than ${Number(gap.toPrecision(3))} cells.`;
    return `The proof by ${{ intervals: "intervals", convexity: "supporting planes" }[method as string] ?? "branch and bound"} is not finished.${bound}`;
  }
  const tried = method === "enumeration" ? "Every choice was tried, but by local solves, so the" : "The";
  return `${tried} ${set} is not proved whole.`;
}
