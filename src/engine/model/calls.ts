/** A call of a model, and a task's calls as it returns them:  [ 0 for values, 1 for gradients | x | the answer, or NaN ]. */

import type { Program } from "../../autodiff/program.js";
import { defineWork } from "../tasks/work.js";
import type { ModelJob } from "./runner.js";

export interface Call {
  job: ModelJob;
  x: Float64Array;
  /** Absent if it failed. */
  numbers?: Float64Array;
  /** Why it failed, where that is known. */
  message?: string;
}

export interface Shape {
  variables: number;
  outputs: number;
}

export function shapeOf({ userVariables, model }: Program): Shape {
  return { variables: userVariables, outputs: model!.outputs };
}

export function answerLength({ variables, outputs }: Shape, job: ModelJob): number {
  return job === "evaluate" ? outputs : outputs * variables;
}

export function packCalls(shape: Shape, calls: Call[]): Float64Array {
  const lengthOf = ({ job }: Call): number => 1 + shape.variables + answerLength(shape, job);
  const packed = new Float64Array(calls.reduce((sum, call) => sum + lengthOf(call), 0)).fill(NaN);
  let at = 0;
  for (const call of calls) {
    packed[at] = Number(call.job === "gradients");
    packed.set(call.x, at + 1);
    if (call.numbers) packed.set(call.numbers, at + 1 + shape.variables);
    at += lengthOf(call);
  }
  return packed;
}

export function unpackCalls(shape: Shape, packed: Float64Array | undefined): Call[] {
  const calls: Call[] = [];
  for (let at = 0; packed && at < packed.length;) {
    const job = packed[at++] ? "gradients" : "evaluate";
    const x = packed.subarray(at, (at += shape.variables));
    const numbers = packed.subarray(at, (at += answerLength(shape, job)));
    calls.push({ job, x, numbers: Number.isNaN(numbers[0]) ? undefined : numbers });
  }
  return calls;
}

export interface CallJob extends Pick<Call, "job" | "x"> {
  /** Whether it is to be made although its outcome is known. */
  isRepeat?: boolean;
}

/** Has the model evaluated. The outcome is among the task's calls. */
export const CALL = defineWork("call", ({ job, x }: CallJob, { channel, workspace }) => {
  const into = new Float64Array(answerLength(shapeOf(workspace.program), job));
  channel![job === "evaluate" ? "values" : "gradients"](x, into);
});
