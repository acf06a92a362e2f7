/** What a thread does for each kind of task. */

import { Covering } from "../../cover/boxes/covering.js";
import { insertionRulesFor } from "../../cover/boxes/insertion.js";
import { Archive } from "../../cover/dominance/archive.js";
import { contRecover } from "../../cover/recover.js";
import { Tile } from "../../cover/tile.js";
import { dropTieBreaks, remainingFall } from "../../manifold/duality.js";
import { findConflict } from "../../manifold/linear/certificate.js";
import { LinearForm } from "../../manifold/linear/form.js";
import { evolve, packIndividuals } from "../../manifold/population/island.js";
import { sample } from "../../manifold/samples.js";
import { withDualShift } from "../../manifold/scaling/conditioning.js";
import { fitScales } from "../../manifold/scaling/fit.js";
import { ownScales } from "../../manifold/scaling/own.js";
import { type Scales, withUnits } from "../../manifold/scaling/scales.js";
import { survey } from "../../manifold/scaling/survey.js";
import { Front } from "../../manifold/sets/front.js";
import { Patch } from "../../manifold/sets/patch.js";
import { undefinedAt, violationAt } from "../../manifold/starts/diagnosis.js";
import { sharpenEnd } from "../../manifold/starts/ends.js";
import { findValleys } from "../../manifold/starts/hill-valley.js";
import { runStart } from "../../manifold/starts/starts.js";
import { storeUncorrected } from "../../manifold/starts/uncorrected.js";
import { answerLength, shapeOf } from "../model/calls.js";
import { CHOICE_HANDLERS } from "./choices.js";
import { type Handler, recordsOf, writeRecords } from "./context.js";
import { subdivide } from "./subdivide.js";
import type { Task, TaskResult } from "./task.js";

export const HANDLERS: { [Kind in Task["kind"]]: Handler<Kind> } = {
  ...CHOICE_HANDLERS,
  subdivide,

  survey({ workspace }, { seed }, result) {
    const { scales, defined } = survey(workspace, seed);
    if (defined.length > 0) workspace.place(sample(workspace.program, scales.unit, seed, defined[0]));
    report(defined.length > 0 ? withDualShift(workspace, scales) : scales, result);
    result.statistics.defined = defined;
    if (defined.length === 0) result.statistics.culprit = undefinedAt(workspace);
  },

  fit(context, { points, extents, widest }, result) {
    const { workspace, store } = context;
    const scales = fitScales(workspace, recordsOf(context, points), extents, widest);
    workspace.load(store.record(points.at(-1)!));
    report(withDualShift(workspace, scales), result);
  },

  /** The scales that some points have by themselves, each unit being the widest of theirs. */
  own(context, { points }, result) {
    const { workspace } = context;
    const all = recordsOf(context, points).flatMap((record) => (workspace.load(record), ownScales(workspace) ?? []));
    const widest = (j: number): number =>
      Math[j <= workspace.program.t ? "max" : "min"](...all.map(({ unit }) => unit[j]));
    report(
      all.length > 0
        ? withUnits(
            all[0],
            all[0].unit.map((_, j) => widest(j)),
          )
        : workspace.scales,
      result,
    );
  },

  /** The block holds a better point, if there is one. The culprit is the objective that grows towards an open end. */
  end(context, { points, objective }, { statistics }) {
    const { record, isUnbounded, reached, growing } = sharpenEnd(
      context.solver,
      context.store.record(points[0]),
      objective,
    );
    Object.assign(statistics, { outcome: isUnbounded ? "unbounded" : "converged", culprit: growing, reached });
    writeRecords(context, record ? [record] : []);
  },

  /** For each point, the numbers are its weights in the objectives' own units, and how far their sum may yet fall. */
  planes(context, { points, enough }, result) {
    const { workspace } = context;
    const { z, program, scales } = workspace;
    const numbers = recordsOf(context, points).flatMap((record) => {
      workspace.unit.set(scales.unit);
      workspace.load(record);
      dropTieBreaks(workspace);
      return [
        ...z.subarray(program.firstRow, program.firstRow + program.objectives),
        remainingFall(workspace, enough) * scales.span,
      ];
    });
    result.numbers = Float64Array.from(numbers);
  },

  /** The answer is among the result's calls. */
  call({ channel, workspace: { program } }, { job, x }) {
    channel![job === "evaluate" ? "values" : "gradients"](x, new Float64Array(answerLength(shapeOf(program), job)));
  },

  /** The block holds the point as it is, with equal weights. */
  evaluate({ workspace, writer }, { x }, result) {
    const { z, unit, evaluator, program } = workspace;
    writer.open(1);
    workspace.place(x);
    z.set(unit.subarray(program.firstRow, program.firstRow + program.objectives), program.firstRow);
    if (!evaluator.values(z) || !workspace.storeUnchecked(writer.next())) return;
    writer.keep();
    result.numbers = evaluator.asWritten(z).slice(0, program.objectives + program.userConstraints);
  },

  /**
   * The block holds the point found, or for an infeasible start the point where it ended. After that, a start that
   * failed leaves the points that it began and ended at, if they are feasible.
   */
  start(context, { start, points }, { statistics }) {
    const { workspace, solver, set, writer } = context;
    writer.open(3);
    const { status, objective, ray, passed = [] } = runStart(solver, set, start, recordsOf(context, points));
    solver.log.close("start");
    Object.assign(statistics, { outcome: status, culprit: objective, ray });
    const violation = status === "infeasible" ? violationAt(workspace) : undefined;
    if (status === "converged" || violation) {
      if (violation ? workspace.storeUnchecked(writer.next()) : workspace.store(writer.next())) {
        writer.keep();
        statistics.violation = violation;
      } else statistics.outcome = "undefined";
    }
    for (const x of passed) if (storeUncorrected(workspace, x, writer.next())) writer.keep();
  },

  /** The numbers are the variables of the valleys, one after another. */
  valleys(context, { segments, points }, result) {
    result.numbers = Float64Array.from(findValleys(context.workspace, segments, recordsOf(context, points)));
  },

  /** The block holds the individuals that the setting's front does not dominate, and the numbers are all of them. */
  evolve(context, { island, points }, result) {
    const { workspace, writer, wave } = context;
    const { layout, program } = workspace;
    const known = recordsOf(context, points).map((record) =>
      record.subarray(layout.z, layout.z + program.userVariables),
    );
    const population = evolve(workspace, island, known);
    const archive = Archive.of(program.objectives, wave.setting.front!);
    result.numbers = packIndividuals(population);
    writer.open(population.length);
    for (const { x, objectives } of population) {
      if (!archive.dominates(objectives, Number.MIN_VALUE) && storeUncorrected(workspace, x, writer.next()))
        writer.keep();
    }
  },

  conflict({ workspace }, { program }, { statistics }) {
    statistics.conflict = findConflict(new LinearForm(program), workspace.evaluator.checkpoint);
  },

  tile(context, task, result) {
    const { workspace, solver, set, writer, wave, store } = context;
    const { insertion: settings, tiles } = wave.setting.level!;
    const insertion = insertionRulesFor(settings);
    if (context.own?.dimension !== insertion.dimension) context.own = Covering.empty(insertion.dimension, false);
    // Beyond its effort, a task may write a corner and a point that it does not keep.
    writer.open(tiles.effort + 2);
    const tile = new Tile(
      task,
      tiles,
      insertion,
      { covering: new Covering(wave.covering!), store },
      context.own,
      writer,
    );
    try {
      if (settings.kind === "columns") contRecover(new Front(solver, settings.grid), tile);
      else contRecover(new Patch(workspace, set, settings.grid), tile);
    } finally {
      result.numbers = new Float64Array(tile.findings.entries);
      result.handovers = new Float64Array(tile.findings.handovers);
    }
  },
};

function report({ unit, ...scales }: Scales, result: TaskResult): void {
  result.numbers = unit;
  result.statistics.scales = { ...scales, reach: undefined };
}
