/** Runs the tasks of one run on one thread. */

import { Evaluator } from "../../autodiff/evaluator.js";
import type { Program } from "../../autodiff/program.js";
import { headsOf, PointStore, PointWriter } from "../../cover/storage/point-store.js";
import { CorrectorLog } from "../../manifold/correctors/log.js";
import { explainHighsError, HighsNeeded, loadHighs } from "../../manifold/linear/highs.js";
import { LocalSolver } from "../../manifold/local-solver.js";
import { KktSet } from "../../manifold/sets/kkt-set.js";
import type { SmoothSet } from "../../manifold/sets/patch.js";
import { ZeroSet } from "../../manifold/sets/zero-set.js";
import { Workspace } from "../../manifold/workspace.js";
import { type Call, packCalls, shapeOf } from "../model/calls.js";
import { connectModel } from "../model/channel.js";
import type { ModelPort } from "../model/host.js";
import { type Control, Stopped } from "../scheduling/control.js";
import { encodeResult } from "./encoded.js";
import type { Task, TaskResult, TaskSettings, TaskStatistics, Setting } from "./task.js";
import { type Context, doTask } from "./work.js";

// The courses name every method, and so bring all work along.
import "../courses/courses.js";

/** The clock is read once in this many evaluations, since that costs as much as a small one. */
const CLOCKED = 8;
const FEW_NUMBERS = 256;

export class Executor {
  private readonly workspace: Workspace;
  private readonly solver: LocalSolver;
  private readonly set: SmoothSet;
  private readonly writer: PointWriter;
  private statistics: TaskStatistics = { evaluations: 0 };
  private readonly channel: Context["channel"];
  private calls: Call[] = [];
  private due = Infinity;
  private readonly isSaved: boolean;

  constructor(
    program: Program,
    { corrector, tolerance, trace = false, isSaved = false }: TaskSettings,
    readonly control: Control,
    model?: ModelPort,
  ) {
    this.isSaved = isSaved;
    const count = (evaluations: number, failures = 0, failure?: TaskStatistics["firstFailure"]): void => {
      control.spend(evaluations);
      this.statistics.evaluations += evaluations;
      if (failures === 0) return;
      this.statistics.failures = (this.statistics.failures ?? 0) + failures;
      this.statistics.firstFailure ??= failure;
    };
    const checkpoint = (): void => {
      control.check();
      if (performance.now() > this.due) throw new Stopped("seconds");
    };
    const onEvaluation = (): void => {
      control.permit();
      if (this.statistics.evaluations % CLOCKED === 0) checkpoint();
      count(1);
    };
    const channel = (this.channel =
      model &&
      connectModel(model, {
        check: () => control.permit(),
        room: () => Math.max(1, control.evaluationsLeft),
        exhausted() {
          control.stop("evaluations");
          throw new Stopped("evaluations");
        },
        note: (call) => this.calls.push(call),
        count: (evaluations, failures, failure) => {
          if (evaluations > 0) this.statistics.waits = (this.statistics.waits ?? 0) + 1;
          count(evaluations, failures, failure);
        },
      }));
    this.workspace = new Workspace(
      new Evaluator(program, onEvaluation, channel, () => (control.tick(), checkpoint())),
      tolerance,
    );
    this.solver = new LocalSolver(this.workspace, corrector, new CorrectorLog(trace));
    this.set = program.objectives > 0 ? new KktSet(this.workspace, corrector) : new ZeroSet(this.solver, corrector);
    this.writer = new PointWriter(this.workspace.layout.length);
  }

  /** A task that takes longer than `milliseconds` is cut. */
  async run(setting: Setting, task: Task, milliseconds = Infinity): Promise<TaskResult> {
    for (;;) {
      try {
        return this.attempt(setting, task, milliseconds);
      } catch (error) {
        if (!(error instanceof HighsNeeded)) throw explainHighsError(error);
        this.control.spend(-this.statistics.evaluations);
        await loadHighs();
      }
    }
  }

  release(): void {
    this.workspace.solver.release();
  }

  private attempt(setting: Setting, task: Task, milliseconds: number): TaskResult {
    const started = performance.now();
    this.due = started + milliseconds;
    const { workspace, solver, set, writer, channel } = this;
    const statistics: TaskStatistics = (this.statistics = { evaluations: 0 });
    const store = new PointStore(workspace.layout.length, setting.chunks);
    const records = task.job.points?.map((point) => store.record(point)) ?? [];
    let [answer, cut]: [unknown, boolean | undefined] = [undefined, undefined];
    const keep = (found: Float64Array[]): void => {
      writer.open(found.length);
      for (const record of found) {
        writer.next().set(record);
        writer.keep();
      }
    };
    const untilStopped = (part: () => void): void => {
      try {
        part();
      } catch (error) {
        if (!(error instanceof Stopped)) throw error;
        cut = true;
      }
    };
    const context = { workspace, solver, set, channel, records, keep, writer, untilStopped };
    this.calls = [];
    // Solvers rescale the constraints as they go, and no result may depend on which task this thread ran last.
    if (setting.scales) workspace.configure(setting.scales);
    solver.log.clear();
    workspace.mark = workspace.residual = 0;
    workspace.choice.hold();
    writer.open(0);
    try {
      untilStopped(() => (answer = doTask(task, context)));
    } finally {
      solver.linear?.forget();
    }
    statistics.correctors = solver.log.counts;
    if (solver.log.lines.length > 0) statistics.trace = solver.log.lines;
    const calls = channel && packCalls(shapeOf(workspace.program), this.calls);
    const block = writer.close();
    const { length, head } = workspace.layout;
    if (block.rows.length > FEW_NUMBERS) block.heads = headsOf(block.rows, length, head);
    const result: TaskResult = { statistics, block, answer, calls, seconds: 0, encoded: undefined, cut };
    // The host of a model may yet add to the statistics.
    if (this.isSaved && !channel) result.encoded = encodeResult({ ...result, seconds: secondsSince(started) });
    result.seconds = secondsSince(started);
    return result;
  }
}

function secondsSince(moment: number): number {
  return (performance.now() - moment) / 1000;
}
