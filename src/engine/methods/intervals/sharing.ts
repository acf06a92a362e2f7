/** Shares out the boxes of boxes/subdivision.ts, and makes starts of the designs that seem to refute the claim. */

import type { ScalarGraph } from "../../../autodiff/intervals/graph.js";
import { pointsOf, type RunView } from "../../driver/driver.js";
import type { StartJob } from "../../driver/starts.js";
import { geometryOf } from "../../geometry/present.js";
import type { Search } from "../method.js";
import { allOf, type Claim, refutes } from "./boxes/claim.js";
import type { Passes } from "./passes.js";
import { storeUncorrected } from "../../../manifold/starts/uncorrected.js";
import { defineWork } from "../../tasks/work.js";
import { type ProofSetting, Subdivision } from "./boxes/subdivision.js";

const MOST_JOBS = 64;
const BOXES_PER_JOB = 16;
/** The work of a job; and of one in a wave that is not full, after which its boxes can be shared out. */
const JOB_WORK = { full: 5e7, few: 1e7 };
/** What is charged besides: for a byte of the journal, for a start, and for each target of a claim that is made again. */
const CHARGES = { byte: 500, start: 3e6, target: 2e4 };
/** In scaled units: the violation that still counts as feasible, so that rounded data exclude no design. */
const SLACK = 1e-12;
/** The violations that are worth a start. The next one holds whenever starts were in vain. */
const NEARLY_FEASIBLE = [1e-4, 1e-6, 1e-8, 1e-10];
/** A suspect is taken to be this share of the extent from its own local front, so that it stays in its basin. */
const DISTANCE = 1e-3;

/** It keeps the suspect, if that is feasible. */
const SUBDIVIDE = defineWork(
  "subdivide",
  ({ setting, boxes, work }: { setting: ProofSetting; boxes: Float64Array[]; work: number }, { workspace, writer }) => {
    const answer = new Subdivision(workspace, setting).run(boxes, work);
    const x = setting.graph.objectives > 0 && answer.suspect?.subarray(0, setting.units.length);
    writer.open(1);
    if (x && storeUncorrected(workspace, x, writer.next())) writer.keep();
    return answer;
  },
);

/** A design that seems to refute the claim, and the box that it lies in. */
interface Suspect {
  x: Float64Array;
  objectives: Float64Array;
  box: Float64Array;
}

export class Sharing {
  private roundsInVain = 0;

  /** `passes` must have begun. */
  constructor(
    private readonly run: RunView,
    private readonly graph: ScalarGraph,
    private readonly passes: Passes,
    private workLeft: number,
  ) {}

  async *search(): Search {
    const { run, graph, passes } = this;
    const heading = graph.objectives > 0 ? "down" : "nearest";
    while (passes.hasWork() && this.workLeft > 0) {
      const gap = Number(passes.present.gap.toPrecision(3));
      run.report(run.hasPoints ? `proving a gap of ${gap} cell${gap === 1 ? "" : "s"}` : "subdividing the bounds");
      const { suspects, points } = await this.subdivide(passes.claim!);
      if (suspects.length === 0) continue;
      const starts = suspects.map(({ x }): StartJob => ({ origin: { kind: "given", x }, heading, distance: DISTANCE }));
      this.spend(CHARGES.start * starts.length + CHARGES.target * passes.claim!.count);
      const { found } = yield { points, starts, areNeeded: geometryOf(run).isFront };
      await passes.update();
      // The covering turns away a point whose box is taken, even one that the front needs.
      const objectivesOf = (point: number): Float64Array =>
        run.program.offsets.map((by, i) => run.store.value(point, i) + by);
      const needed = found.filter(
        (point, at) => point >= 0 && graph.objectives > 0 && this.refutes(suspects[at].x, objectivesOf(point)),
      );
      if (needed.length > 0) {
        yield { points: needed, areNeeded: true };
        await passes.update();
      }
      this.giveUp(suspects.filter(({ x, objectives }) => this.refutes(x, objectives)).map(({ box }) => box));
    }
  }

  private spend(work: number): void {
    this.passes.present.work += work;
    this.workLeft -= work;
  }

  private async subdivide(claim: Claim): Promise<{ suspects: Suspect[]; points: number[] }> {
    const { run, graph, passes } = this;
    const { unit } = run.scales;
    const units = graph.lower.map((low, j) => (graph.upper[j] - low < Infinity && graph.upper[j] - low) || unit[j]);
    const slack = Float64Array.from(graph.rows, (_, r) => SLACK / unit[run.program.firstRow + r]);
    const setting = { graph, claim, units, slack, nearlyFeasible: NEARLY_FEASIBLE[this.roundsInVain] };
    // The boxes are dealt out in turn, so that each job has some of the deepest on top.
    const taken = passes.boxes.slice(-MOST_JOBS * BOXES_PER_JOB);
    const count = Math.min(MOST_JOBS, taken.length);
    const jobs = Array.from({ length: count }, (_, job) => ({
      setting,
      boxes: taken.filter((_, at) => at % count === job),
      work: count < MOST_JOBS ? JOB_WORK.few : JOB_WORK.full,
    }));
    const answers = await run.ask(SUBDIVIDE, jobs);
    passes.boxes.length -= taken.length;
    const suspects = answers.flatMap(({ left, stuck, suspect, work }) => {
      this.spend(work + CHARGES.byte * 16 * graph.coordinates.length * (left.length + stuck.length));
      passes.stuck.push(...stuck);
      passes.boxes.push(...left);
      return suspect
        ? { x: suspect.slice(0, units.length), objectives: suspect.slice(units.length), box: left.at(-1)! }
        : [];
    });
    return { suspects, points: pointsOf(answers) };
  }

  /** The suspects of these boxes still refute the claim after their starts. They were not feasible, or cannot be written. */
  private giveUp(boxes: Float64Array[]): void {
    const { passes } = this;
    if (boxes.length === 0) return;
    if (this.roundsInVain < NEARLY_FEASIBLE.length - 1) return void this.roundsInVain++;
    passes.boxes = passes.boxes.filter((box) => !boxes.includes(box));
    passes.stuck.push(...boxes);
    passes.refuted += boxes.length;
  }

  private refutes(x: Float64Array, objectives: Float64Array): boolean {
    const { claim } = this.passes;
    return claim !== undefined && refutes(claim, allOf(claim), x, objectives);
  }
}
