/**
 * Shares out the nodes of manifold/discrete/branch-and-bound.ts. A pass is one tree, for the targets that the front had
 * when it began. The points that it finds are covered between its waves, and give the targets of the next pass.
 */

import { type Node, packNodes, unpackNodes } from "../../manifold/discrete/branch-and-bound.js";
import { Targets } from "../../manifold/discrete/targets.js";
import { extentsOf, type Scales } from "../../manifold/scaling/scales.js";
import type { Session, StartTask } from "../session.js";
import type { Task } from "../tasks/task.js";
import type { StartSource } from "./source.js";
import { gapOfTargets, NewTargets } from "./targets.js";

/** The solves that may be spent, times the work of a Newton step: where the relaxation is convex, and where it only guides. */
const WORK = { exact: 1e9, guiding: 2e5 };
/** However costly the problem, this many solves may be spent. */
const LEAST_SOLVES = { exact: 5000, guiding: 200 };
const MOST_TASKS = 32;
/** A task makes this many solves, and then hands back the nodes that it has not done. */
const SOLVES_PER_TASK = 100;

export class BranchAndBound implements StartSource {
  readonly stage = "branching on the choices";
  private readonly fresh: NewTargets;
  private pass?: { scales: Scales; targets: Targets; margin: number };
  private nodes: Node[] = [];
  private solvesLeft: number;
  private doubts = 0;

  constructor(private readonly session: Session) {
    const use = session.program.convex ? "exact" : "guiding";
    this.fresh = new NewTargets(session);
    this.solvesLeft = Math.max(LEAST_SOLVES[use], WORK[use] / session.plan.work);
  }

  /** A relaxation takes values between the allowed ones, which a model is never given. */
  static suits({ program }: Pick<Session, "program" | "plan">): boolean {
    return !program.model;
  }

  async next(): Promise<StartTask[] | undefined> {
    const { session } = this;
    const isDone = this.nodes.length === 0 && !this.beginPass();
    if (isDone || this.solvesLeft <= 0) {
      const isExact = isDone && this.doubts === 0 && this.fresh.isComplete;
      if (session.program.convex)
        session.proof = {
          status: isExact ? "proved" : "open",
          method: "branch-and-bound",
          ...(isExact && { gap: gapOfTargets(session) }),
        };
      return undefined;
    }
    const { scales, targets, margin } = this.pass!;
    const results = await session.runSearches(this.takeTasks(), {
      scales,
      targets: { values: targets.values.slice(), margin },
    });
    for (const { statistics, numbers } of results) {
      this.solvesLeft -= statistics.solves!;
      this.doubts += statistics.doubts!;
      for (const node of unpackNodes(numbers, session.program.discrete.length)) this.nodes.push(node);
    }
    for (const point of session.pending) targets.lowerBy(session.store.record(point));
    return [];
  }

  private beginPass(): boolean {
    const { program, scales } = this.session;
    const fresh = this.fresh.next();
    if (!fresh) return false;
    const targets = new Targets(fresh.values, extentsOf(scales, program), fresh.margin);
    const bounds = Float64Array.from(
      program.discrete.flatMap(({ variable: j }) => [program.lower[j], program.upper[j]]),
    );
    this.pass = { scales, targets, margin: fresh.margin };
    this.nodes = [{ bounds, open: Array.from({ length: targets.count }, (_, target) => target) }];
    return true;
  }

  /** The nodes are dealt out in turn, so that each task has some of the deepest on top. */
  private takeTasks(): Task[] {
    const count = Math.min(MOST_TASKS, this.nodes.length, Math.ceil(this.solvesLeft / SOLVES_PER_TASK));
    const taken = this.nodes.splice(-count * SOLVES_PER_TASK);
    return Array.from({ length: count }, (_, task) => ({
      kind: "branch",
      nodes: packNodes(taken.filter((_, at) => at % count === task)),
      solves: SOLVES_PER_TASK,
    }));
  }
}
