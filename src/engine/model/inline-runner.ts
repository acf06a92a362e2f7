/** A model given as functions, run on this thread. A late promise can be given up on; a busy loop cannot. */

import type { ModelFunctions } from "../../problem/problem.js";
import { type Attempt, type ModelJob, type Runner, timedOut, within } from "./runner.js";
import { callFunction, type Signature } from "../../problem/signature.js";

export class InlineRunner implements Runner {
  private abandon?: (nothing: undefined) => void;

  constructor(
    private readonly functions: ModelFunctions,
    private readonly signature: Signature,
    private readonly timeout?: number,
  ) {}

  async run(job: ModelJob, x: Float64Array): Promise<Attempt> {
    const call = new Promise<Attempt | undefined>((resolve, reject) => {
      this.abandon = resolve;
      callFunction(this.functions, this.signature, job, x).then(resolve, reject);
    });
    return (await within(this.timeout, call)) ?? timedOut(this.timeout);
  }

  /** The timer of a call in progress would keep the process alive. */
  async close(): Promise<void> {
    this.abandon?.(undefined);
  }
}
