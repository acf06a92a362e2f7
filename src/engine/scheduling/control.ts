/** The switches that every thread of a run can see: whether to stop, and what is left of its budgets. */

export type StopReason = "interrupted" | "seconds" | "evaluations" | "boxes" | "steps" | "memory" | "ended" | "waiting";

const REASONS: StopReason[] = ["interrupted", "seconds", "evaluations", "boxes", "steps", "memory", "ended", "waiting"];
const [STOP, EVALUATIONS, TICKS] = [0, 1, 2];
const UNLIMITED = 2 ** 31 - 1;

/** Thrown to unwind a task or a run. It is no error. */
export class Stopped {
  constructor(readonly reason: StopReason) {}
}

export interface ControlState {
  words: Int32Array;
  /** As Date.now() gives it. */
  deadline: number;
  countsEvaluations: boolean;
}

export class Control {
  constructor(readonly state: ControlState) {}

  static create(seconds = Infinity, evaluations = Infinity): Control {
    const words = new Int32Array(new SharedArrayBuffer(12));
    words[EVALUATIONS] = Math.min(UNLIMITED, evaluations);
    return new Control({ words, deadline: Date.now() + 1000 * seconds, countsEvaluations: evaluations < UNLIMITED });
  }

  /** The first reason given stands. */
  stop(reason: StopReason): void {
    Atomics.compareExchange(this.state.words, STOP, 0, 1 + REASONS.indexOf(reason));
  }

  /** Stops this long before the deadline. */
  leaveTime(seconds: number): void {
    if (Date.now() + 1000 * seconds >= this.state.deadline) this.stop("seconds");
  }

  reason(): StopReason | undefined {
    const { words, deadline } = this.state;
    if (deadline < Infinity && Date.now() >= deadline) this.stop("seconds");
    const code = Atomics.load(words, STOP);
    return code === 0 ? undefined : REASONS[code - 1];
  }

  check(): void {
    const reason = this.reason();
    if (reason) throw new Stopped(reason);
  }

  /** To be called before an evaluation, which it may forbid. */
  permit(): void {
    if (this.evaluationsLeft <= 0) this.stop("evaluations");
    this.check();
  }

  get evaluationsLeft(): number {
    return this.state.countsEvaluations ? Atomics.load(this.state.words, EVALUATIONS) : Infinity;
  }

  /** Leaves the limit on evaluations to a model's host, which sees every call and so can keep it exactly. */
  handOverEvaluations(): number {
    const left = this.evaluationsLeft;
    this.state.countsEvaluations = false;
    return left;
  }

  /** Counts a sign of life from within a long solve. */
  tick(): void {
    Atomics.add(this.state.words, TICKS, 1);
  }

  get ticks(): number {
    return Atomics.load(this.state.words, TICKS);
  }

  spend(evaluations: number): void {
    if (this.state.countsEvaluations) Atomics.sub(this.state.words, EVALUATIONS, evaluations);
  }
}
