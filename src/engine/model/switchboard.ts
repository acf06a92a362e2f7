/** The host's end of the port: it takes requests from the lanes and answers them, without blocking its thread. */

import { setImmediate as nextTurn } from "node:timers/promises";
import { ModelError } from "./error.js";
import type { Outcome } from "./outcome.js";
import { ANSWERED, BELL, CLAIMED, EVALUATIONS, FAILURES, FREE, GRADIENTS, STOPPED, SUCCEEDED } from "./port.js";
import { Header, type Lane, lanesOf, type ModelPort, stateOf, VACANCY, VALUES } from "./port.js";
import type { Job } from "./runner.js";

const PATROL_MILLISECONDS = 250;
/** A lane whose thread has not moved for this many patrols is freed. */
const PATIENCE = 4;

interface Line {
  lane: Lane;
  /** The word of the last request that was taken. */
  taken?: number;
  /** The last answer, if it carried the outcome's counts. */
  counted?: Outcome;
  /** The word at the last patrol, and for how many patrols it has stood. */
  seen?: number;
  age: number;
}

export class Switchboard {
  private readonly header: Header;
  private readonly lines: Line[];
  private readonly patrol: NodeJS.Timeout;
  private isStopped = false;

  constructor(
    port: ModelPort,
    private readonly resolve: (job: Job, x: Float64Array) => Outcome | Promise<Outcome>,
    private readonly onError: (error: unknown) => void,
  ) {
    this.header = new Header(port);
    this.lines = lanesOf(port).map((lane) => ({ lane, age: 0 }));
    this.patrol = setInterval(() => this.freeDeserted(), PATROL_MILLISECONDS).unref();
    this.listen().catch(onError);
  }

  /** Makes waiting and later calls throw the like of `error`. */
  stop(error: Error): void {
    if (this.isStopped) return;
    this.isStopped = true;
    clearInterval(this.patrol);
    const { summary, reason, input }: Partial<ModelError> =
      error instanceof ModelError ? error : { summary: error.message };
    this.header.farewell.write(JSON.stringify({ summary, reason, input }));
    for (const { lane } of this.lines) {
      Atomics.store(lane.word, 0, STOPPED);
      Atomics.notify(lane.word, 0);
    }
    this.header.ring(VACANCY);
    this.header.ring(BELL);
  }

  private async listen(): Promise<void> {
    const { counters } = this.header;
    while (!this.isStopped) {
      const rung = Atomics.load(counters, BELL);
      for (const line of this.lines) this.take(line);
      const wait = Atomics.waitAsync(counters, BELL, rung);
      // Even under a steady stream of requests, timers and signals must get their turn.
      await (wait.async ? wait.value : nextTurn());
    }
  }

  private take(line: Line): void {
    const word = line.lane.load();
    const state = stateOf(word);
    if ((state !== VALUES && state !== GRADIENTS) || word === line.taken) return;
    line.taken = word;
    // Adding zero turns -0 into 0.
    const x = line.lane.x.map((value) => value + 0);
    const outcome = this.resolve(state === VALUES ? "evaluate" : "gradients", x);
    if (outcome instanceof Promise) outcome.then((found) => this.answer(line, word, x, found)).catch(this.onError);
    else this.answer(line, word, x, outcome);
  }

  private answer(line: Line, word: number, x: Float64Array, outcome: Outcome): void {
    const { lane } = line;
    if (lane.load() !== word) return;
    const isNews = !outcome.isCounted;
    lane.echo.set(x);
    if (outcome.numbers) lane.answer.set(outcome.numbers);
    lane.report[SUCCEEDED] = outcome.numbers ? 1 : 0;
    lane.report[EVALUATIONS] = isNews ? outcome.evaluations : 0;
    lane.report[FAILURES] = isNews ? outcome.failures : 0;
    if (isNews && outcome.failure) lane.failure.write(JSON.stringify(outcome.failure));
    if (!lane.move(word, ANSWERED)) return;
    Atomics.notify(lane.word, 0);
    outcome.isCounted = true;
    line.counted = isNews ? outcome : undefined;
  }

  private freeDeserted(): void {
    for (const line of this.lines) {
      const word = line.lane.load();
      const state = stateOf(word);
      line.age = word === line.seen ? line.age + 1 : 0;
      line.seen = word;
      if (line.age < PATIENCE || (state !== CLAIMED && state !== ANSWERED) || !line.lane.move(word, FREE)) continue;
      if (state === ANSWERED && line.counted) line.counted.isCounted = false;
      this.header.ring(VACANCY);
    }
    // A thread may have died between making its request and ringing.
    this.header.ring(BELL);
  }
}
