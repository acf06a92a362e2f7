/** Runs the tasks of one run on one thread. */

import { Evaluator } from "../autodiff/evaluator.js";
import type { Program } from "../autodiff/program.js";
import { Covering } from "../cover/covering.js";
import { filingFor } from "../cover/filing.js";
import { PointStore, PointWriter } from "../cover/point-store.js";
import { contRecover } from "../cover/recover.js";
import { Tile, type TileTask } from "../cover/tile.js";
import { bottomlessAt, breachAt, undefinedAt } from "../manifold/diagnosis.js";
import { Front } from "../manifold/front.js";
import { KktSet } from "../manifold/kkt-set.js";
import { LocalSolver } from "../manifold/local-solver.js";
import { Patch, type SmoothSet } from "../manifold/patch.js";
import { fitScales, type Scales } from "../manifold/scales.js";
import { runStart, type Start } from "../manifold/starts.js";
import { survey } from "../manifold/survey.js";
import { Workspace } from "../manifold/workspace.js";
import { ZeroSet } from "../manifold/zero-set.js";
import { type Control, Stopped } from "./control.js";
import { connectModel } from "./model/channel.js";
import type { ModelPort } from "./model/host.js";
import type { Harvest, Method, Notes, Task, Wave } from "./task.js";

const NOTHING = new Float64Array(0);

export class Executor {
  private readonly workspace: Workspace;
  private readonly solver: LocalSolver;
  private readonly set: SmoothSet;
  private readonly writer: PointWriter;
  private own?: Covering;
  private notes: Notes = { evaluations: 0 };
  private configured?: Scales;

  constructor(
    program: Program,
    { corrector, tolerance }: Method,
    readonly control: Control,
    model?: ModelPort,
  ) {
    const count = (evaluations: number, failures = 0, failure?: Notes["firstFailure"]): void => {
      control.spend(evaluations);
      this.notes.evaluations += evaluations;
      if (failures === 0) return;
      this.notes.failures = (this.notes.failures ?? 0) + failures;
      this.notes.firstFailure ??= failure;
    };
    const onEvaluation = (): void => {
      control.permit();
      count(1);
    };
    const channel = model && connectModel(model, { check: () => control.permit(), count });
    this.workspace = new Workspace(new Evaluator(program, onEvaluation, channel), tolerance);
    this.solver = new LocalSolver(this.workspace, corrector);
    this.set = program.objectives > 0 ? new KktSet(this.workspace, corrector) : new ZeroSet(this.solver, corrector);
    this.writer = new PointWriter(this.workspace.layout.length);
  }

  run(wave: Wave, task: Task): Harvest {
    const started = performance.now();
    const { workspace, writer } = this;
    const { scales, level } = wave.setting;
    const notes = (this.notes = { evaluations: 0 });
    const harvest: Harvest = {
      notes,
      block: { rows: NOTHING, home: undefined },
      numbers: NOTHING,
      handovers: NOTHING,
      seconds: NaN,
      cut: undefined,
    };
    const store = new PointStore(workspace.layout.length, wave.chunks);
    if (scales && scales !== this.configured) workspace.configure(scales);
    this.configured = scales;
    writer.open(task.kind === "tile" ? level!.tiles.effort + 2 : 1);
    try {
      if (task.kind === "tile") this.continueTile(wave, task, store, harvest);
      else if (task.kind === "survey") this.survey(task.seed, harvest);
      else if (task.kind === "evaluate") this.evaluate(task.x, harvest);
      else {
        const points = task.points.map((point) => store.row(point));
        if (task.kind === "start") this.start(task.start, points);
        else this.report(fitScales(workspace, points, task.extents, task.widest), harvest);
      }
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      harvest.cut = true;
    }
    harvest.block = writer.close();
    this.control.found(harvest.block.rows.length / workspace.layout.length);
    harvest.seconds = (performance.now() - started) / 1000;
    return harvest;
  }

  release(): void {
    this.workspace.solver.release();
  }

  private continueTile(wave: Wave, task: TileTask, store: PointStore, harvest: Harvest): void {
    const { filing: rules, tiles } = wave.setting.level!;
    const filing = filingFor(rules);
    if (this.own?.dimension !== filing.dimension) this.own = Covering.empty(filing.dimension, false);
    const shared = { covering: new Covering(wave.covering!), store };
    const tile = new Tile(task, tiles, filing, shared, this.own, this.writer);
    try {
      if (rules.columns) contRecover(new Front(this.solver, rules.grid), tile);
      else contRecover(new Patch(this.workspace, this.set, rules.grid), tile);
    } finally {
      harvest.numbers = new Float64Array(tile.findings.entries);
      harvest.handovers = new Float64Array(tile.findings.handovers);
    }
  }

  private survey(seed: number, harvest: Harvest): void {
    const { scales, defined } = survey(this.workspace, seed);
    this.report(scales, harvest);
    this.notes.defined = defined;
    if (defined.length === 0) this.notes.culprit = undefinedAt(this.workspace);
  }

  /** The block holds the point as it is, with equal weights. */
  private evaluate(x: Float64Array, harvest: Harvest): void {
    const { workspace, writer } = this;
    const { z, unit, evaluator, program } = workspace;
    workspace.place(x);
    z.set(unit.subarray(program.firstRow, program.firstRow + program.objectives), program.firstRow);
    if (!evaluator.values(z) || !workspace.store(writer.next())) return;
    writer.keep();
    harvest.numbers = evaluator.asWritten(z).slice(0, program.objectives + program.userConstraints);
  }

  private report({ unit, ...scales }: Scales, harvest: Harvest): void {
    harvest.numbers = unit;
    this.notes.scales = scales;
  }

  /** The block holds the point found, or for an infeasible start the point where it ended. */
  private start(start: Start, points: Float64Array[]): void {
    const { workspace, writer, notes } = this;
    let outcome = runStart(this.solver, this.set, start, points);
    if (outcome === "infeasible") notes.breach = breachAt(workspace);
    if (outcome === "solved" || notes.breach) {
      if (workspace.store(writer.next())) writer.keep();
      else [outcome, notes.breach] = ["undefined", undefined];
    } else if (start.heading !== "nearest" && (outcome === "unbounded" || outcome === "failed")) {
      notes.culprit = bottomlessAt(workspace, this.solver.initial, outcome === "unbounded");
      outcome = notes.culprit < 0 ? "failed" : "unbounded";
    }
    notes.outcome = outcome;
  }
}
