/** The host's end of the port: it takes requests from the lanes and answers them, without blocking its thread. */

import { setImmediate as nextTurn } from "node:timers/promises";
import { answerLength } from "./calls.js";
import { ModelError } from "./error.js";
import type { Outcome } from "./outcome.js";
import {
  ANSWERED,
  CLAIMED,
  CUT,
  EVALUATIONS,
  FAILURES,
  FREE,
  GRADIENTS,
  Header,
  type Lane,
  lanesOf,
  type ModelPort,
  POINTS,
  RELEASES,
  REQUESTS,
  stateOf,
  STOPPED,
  VALUES,
} from "./port.js";
import type { ModelJob } from "./runner.js";

const POLL_MILLISECONDS = 250;
/** A lane whose thread has not moved for this many polls is freed. */
const MOST_IDLE_POLLS = 4;

interface LaneState {
  lane: Lane;
  /** The word of the last request that was taken. */
  taken?: number;
  /** The outcomes whose counts the last answer carried. */
  counted?: Outcome[];
  /** The word at the last poll, and for how many polls it has stood. */
  seen?: number;
  age: number;
}

export class RequestServer {
  private readonly header: Header;
  private readonly states: LaneState[];
  private readonly timer: NodeJS.Timeout;
  private isStopped = false;

  constructor(
    private readonly port: ModelPort,
    private readonly resolve: (job: ModelJob, x: Float64Array) => Outcome | Promise<Outcome>,
    private readonly onError: (error: unknown) => void,
  ) {
    this.header = new Header(port);
    this.states = lanesOf(port).map((lane) => ({ lane, age: 0 }));
    this.timer = setInterval(() => this.freeAbandoned(), POLL_MILLISECONDS).unref();
    this.listen().catch(onError);
  }

  /** Makes waiting and later calls throw the like of `error`. */
  stop(error: Error): void {
    if (this.isStopped) return;
    this.isStopped = true;
    clearInterval(this.timer);
    const { summary, reason, input }: Partial<ModelError> =
      error instanceof ModelError ? error : { summary: error.message };
    this.header.stopReason.write(JSON.stringify({ summary, reason, input }));
    for (const { lane } of this.states) {
      Atomics.store(lane.word, 0, STOPPED);
      Atomics.notify(lane.word, 0);
    }
    this.header.increment(RELEASES);
    this.header.increment(REQUESTS);
  }

  private async listen(): Promise<void> {
    const { counters } = this.header;
    while (!this.isStopped) {
      const seen = Atomics.load(counters, REQUESTS);
      for (const state of this.states) this.take(state);
      const wait = Atomics.waitAsync(counters, REQUESTS, seen);
      // Even under a steady stream of requests, timers and signals must get their turn.
      await (wait.async ? wait.value : nextTurn());
    }
  }

  private take(state: LaneState): void {
    const word = state.lane.load();
    const step = stateOf(word);
    if ((step !== VALUES && step !== GRADIENTS) || word === state.taken) return;
    state.taken = word;
    const [job, n] = [step === VALUES ? "evaluate" : "gradients", this.port.variables] as const;
    // Adding zero turns -0 into 0.
    const xs = Array.from({ length: state.lane.report[POINTS] }, (_, p) =>
      state.lane.x.subarray(p * n, (p + 1) * n).map((value) => value + 0),
    );
    Promise.all(xs.map((x) => this.resolve(job, x)))
      .then((outcomes) => this.answer(state, word, job, xs, outcomes))
      .catch(this.onError);
  }

  private answer(state: LaneState, word: number, job: ModelJob, xs: Float64Array[], outcomes: Outcome[]): void {
    const { lane } = state;
    if (lane.load() !== word) return;
    const length = answerLength(this.port, job);
    outcomes.forEach(({ numbers }, p) => {
      lane.echo.set(xs[p], p * this.port.variables);
      if (numbers) lane.answer.set(numbers, p * length);
      else lane.answer[p * length] = NaN;
    });
    const news = [...new Set(outcomes)].filter(({ isCounted }) => !isCounted);
    const cut = outcomes.findIndex(({ isCut }) => isCut);
    lane.report[CUT] = cut < 0 ? 0 : outcomes.length - cut;
    lane.report[EVALUATIONS] = news.reduce((sum, { evaluations }) => sum + evaluations, 0);
    lane.report[FAILURES] = news.reduce((sum, { failures }) => sum + failures, 0);
    const failure = news.find((outcome) => outcome.failure)?.failure;
    if (failure) lane.failure.write(JSON.stringify(failure));
    if (!lane.move(word, ANSWERED)) return;
    Atomics.notify(lane.word, 0);
    for (const outcome of news) outcome.isCounted = true;
    state.counted = news;
  }

  private freeAbandoned(): void {
    for (const state of this.states) {
      const word = state.lane.load();
      const step = stateOf(word);
      state.age = word === state.seen ? state.age + 1 : 0;
      state.seen = word;
      if (state.age < MOST_IDLE_POLLS || (step !== CLAIMED && step !== ANSWERED) || !state.lane.move(word, FREE))
        continue;
      if (step === ANSWERED) for (const outcome of state.counted ?? []) outcome.isCounted = false;
      this.header.increment(RELEASES);
    }
    // A thread may have died between making its request and counting it.
    this.header.increment(REQUESTS);
  }
}
