/** The solver's end of the port. Its calls block, so it must not be used on the host's own thread. */

import type { ModelChannel } from "../../autodiff/models/channel.js";
import { answerLength, type Call } from "./calls.js";
import { ModelError } from "./error.js";
import {
  ANSWERED,
  CUT,
  EVALUATIONS,
  FAILURES,
  FREE,
  GRADIENTS,
  Header,
  type Lane,
  lanesOf,
  type ModelPort,
  MOST_POINTS,
  POINTS,
  RELEASES,
  REQUESTS,
  stateOf,
  STOPPED,
  VALUES,
  withState,
} from "./port.js";
import type { ModelJob } from "./runner.js";

const CHECK_MILLISECONDS = 50;

export interface ModelMeter {
  /** Throws to cancel the call. */
  check(): void;
  /** How many points may be asked for at once; at least 1. */
  room(): number;
  /** Throws, since the host has no evaluation left. */
  exhausted(): never;
  /** Each point that has been answered, from the host's memory too. */
  note(call: Call): void;
  /** Calls of the user's code, those of them that failed, and the first that did. */
  count(evaluations: number, failures: number, failure?: { input: string; message: string }): void;
}

export function connectModel(port: ModelPort, meter: ModelMeter): ModelChannel {
  const header = new Header(port);
  const lanes = lanesOf(port);

  function claim(): [Lane, number] {
    for (;;) {
      const releases = Atomics.load(header.counters, RELEASES);
      for (const lane of lanes) {
        const word = lane.load();
        if (stateOf(word) === STOPPED) throw stopError(header);
        const claimed = lane.claim(word);
        if (claimed !== undefined) return [lane, claimed];
      }
      Atomics.wait(header.counters, RELEASES, releases, CHECK_MILLISECONDS);
      meter.check();
    }
  }

  function release(lane: Lane, word: number): boolean {
    if (!lane.move(word, FREE)) return false;
    header.increment(RELEASES);
    return true;
  }

  function waitForAnswer(lane: Lane, asked: number): void {
    try {
      while (Atomics.wait(lane.word, 0, asked, CHECK_MILLISECONDS) === "timed-out" || lane.load() === asked) {
        meter.check();
      }
    } catch (cancellation) {
      if (!release(lane, asked)) release(lane, withState(asked, ANSWERED));
      throw cancellation;
    }
  }

  /** Undefined if the lane was taken away meanwhile. */
  function exchange(job: ModelJob, xs: Float64Array[]): (Float64Array | undefined)[] | undefined {
    const [n, length, request] = [port.variables, answerLength(port, job), job === "evaluate" ? VALUES : GRADIENTS];
    const [lane, word] = claim();
    xs.forEach((x, p) => lane.x.set(x, p * n));
    lane.report[POINTS] = xs.length;
    if (!lane.move(word, request)) return undefined;
    header.increment(REQUESTS);
    waitForAnswer(lane, withState(word, request));

    // What is read here can be trusted only if the lane then proves to be still ours.
    const { [POINTS]: points, [EVALUATIONS]: evaluations, [FAILURES]: failures, [CUT]: cut } = lane.report;
    const all = lane.answer.slice(0, xs.length * length);
    const failure = failures > 0 ? lane.failure.read() : undefined;
    const isOurs = points === xs.length && xs.every((x, p) => x.every((value, j) => value === lane.echo[p * n + j]));
    if (!release(lane, withState(word, ANSWERED))) return undefined;

    meter.count(evaluations, failures, failure === undefined ? undefined : JSON.parse(failure));
    if (!isOurs) return undefined;
    const answers = xs.map((_, p) =>
      Number.isNaN(all[p * length]) ? undefined : all.subarray(p * length, (p + 1) * length),
    );
    for (let p = 0; p < xs.length - cut; p++) meter.note({ job, x: xs[p], numbers: answers[p] });
    return cut > 0 ? meter.exhausted() : answers;
  }

  function call(job: ModelJob, points: Float64Array[]): (Float64Array | undefined)[] {
    if (points.some((x) => x.length !== port.variables || x.some(Number.isNaN)))
      throw new RangeError(`The model takes ${port.variables} numbers.`);
    const xs = points.map((x) => x.map((value) => value + 0));
    const answers: (Float64Array | undefined)[] = [];
    while (answers.length < xs.length) {
      meter.check();
      const count = Math.min(MOST_POINTS, meter.room());
      answers.push(...(exchange(job, xs.slice(answers.length, answers.length + count)) ?? []));
    }
    return answers;
  }

  function callInto(job: ModelJob, x: Float64Array, into: Float64Array): boolean {
    const [answer] = call(job, [x]);
    if (answer) into.set(answer);
    return answer !== undefined;
  }

  return {
    values: (x, into) => callInto("evaluate", x, into),
    gradients: (x, into) => callInto("gradients", x, into),
    valuesAt: (xs) => call("evaluate", xs),
  };
}

function stopError(header: Header): Error {
  const { summary, reason, input } = JSON.parse(header.stopReason.read());
  return reason === undefined ? new Error(summary) : new ModelError(summary, reason, input);
}
