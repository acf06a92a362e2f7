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

export const HOW = {
  convexity: "the problem is convex, and the planes at its points rule out any better design",
  enumeration: "every choice was tried",
  "branch-and-bound": "branch and bound ruled out every other choice",
  intervals: "interval bounds ruled out the rest of the domain",
};

/** For the closing message and the report. */
export function proofInWords({ status, method, gap }: Proof, set = "front"): string {
  if (status === "proved") return `The ${set} is proved whole${gap === 0 ? "" : " at this grid"}: ${HOW[method!]}.`;
  if (status === "open") {
    const bound = gap === undefined ? "" : ` Nothing is missing by more than ${Number(gap.toPrecision(3))} cells.`;
    return `The proof by ${{ intervals: "intervals", convexity: "supporting planes" }[method as string] ?? "branch and bound"} is not finished.${bound}`;
  }
  const tried = method === "enumeration" ? "Every choice was tried, but by local solves, so the" : "The";
  return `${tried} ${set} is not proved whole.`;
}
