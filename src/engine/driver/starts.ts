/** Local solves from rough points. */

import type { Ray } from "../../manifold/linear/certificate.js";
import { type Violation, violationAt } from "../../manifold/starts/diagnosis.js";
import { runStart, type Start } from "../../manifold/starts/starts.js";
import { storeUncorrected } from "../../manifold/starts/uncorrected.js";
import type { Status } from "../../manifold/status.js";
import { NoSolution } from "../results/causes.js";
import type { Ticket } from "../scheduling/waves.js";
import { defineWork } from "../tasks/work.js";
import type { Driver } from "./driver.js";

/** By default it heads down, with the run's seed. */
export interface StartJob extends Partial<Start> {
  origin: Start["origin"];
  /** Those that its origin refers to. */
  points?: number[];
}

interface StartAnswer {
  outcome: Status;
  /** Of an infeasible start, whose first point is where it ended. */
  violation?: Violation;
  /** Of an unbounded one: the objective that has no least value, and in a linear problem the evidence. */
  objective?: number;
  ray?: Ray;
}

/** After the point that it ends on, a start that failed keeps those that it began and ended at, if they are feasible. */
const START = defineWork("start", (start: Start, { workspace, solver, set, writer, records }): StartAnswer => {
  writer.open(3);
  const { status, objective, ray, passed = [] } = runStart(solver, set, start, records);
  solver.log.close("start");
  const violation = status === "infeasible" ? violationAt(workspace) : undefined;
  let answer: StartAnswer = { outcome: status, violation, objective, ray };
  if (status === "converged" || violation) {
    if (violation ? workspace.storeUnchecked(writer.next()) : workspace.store(writer.next())) writer.keep();
    else answer = { outcome: "undefined" };
  }
  for (const x of passed) if (storeUncorrected(workspace, x, writer.next())) writer.keep();
  return answer;
});

/** The tickets of the starts that have been sent and not yet read. */
const underWay = new WeakMap<StartJob[], Ticket<StartAnswer>[]>();

/** Lets threads begin with these starts. `runStarts`, given the same list, then only has to wait for them. */
export function sendStarts({ plan: { seed }, waves, scales }: Driver, starts: StartJob[]): void {
  const tasks = starts.map((start) => ({ work: START.name, job: { heading: "down", seed, ...start } }));
  underWay.set(starts, waves.send({ scales, tasks }));
}

/** Takes in what the starts find. Returns the point that each has converged to, or -1. */
export function runStarts(driver: Driver, starts: StartJob[]): Promise<{ outcome: Status; point: number }[]> {
  if (!underWay.has(starts)) sendStarts(driver, starts);
  const tickets = underWay.get(starts)!;
  underWay.delete(starts);
  return driver.waves.gather(tickets, (results) =>
    results.map((result) => {
      const { outcome = "failed", violation, objective, ray } = result?.answer ?? {};
      if (outcome === "unbounded" && !driver.isCutOff(objective!))
        throw new NoSolution({ kind: "unbounded", objective: objective!, ray });
      const points = driver.waves.pointsOf(result);
      if (violation && violation.total < (driver.closest?.violation.total ?? Infinity))
        driver.closest = { violation, point: points[0] };
      driver.admit(violation ? points.slice(1) : points);
      if (outcome === "converged") driver.reached.push(points[0]);
      return { outcome, point: outcome === "converged" ? points[0] : -1 };
    }),
  );
}

/** Keeps the point as it is, with equal weights. The values are its objectives and constraints, or none if it has none. */
export const EVALUATE = defineWork("evaluate", ({ x }: { x: Float64Array }, { workspace, writer }) => {
  const { z, unit, evaluator, program } = workspace;
  writer.open(1);
  workspace.place(x);
  z.set(unit.subarray(program.firstRow, program.firstRow + program.objectives), program.firstRow);
  const values = evaluator.writtenValues(z)?.slice(0, program.objectives + program.userConstraints);
  if (!values || !workspace.storeUnchecked(writer.next())) return { values: new Float64Array(0) };
  writer.keep();
  return { values };
});
