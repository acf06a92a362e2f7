/** What became of each point, kept so that none is evaluated twice. */

import { createHash } from "node:crypto";
import type { TaskStatistics } from "../tasks/task.js";
import type { ModelJob } from "./runner.js";

export interface Outcome {
  /** Absent if every attempt failed. */
  numbers?: Float64Array;
  evaluations: number;
  failures: number;
  failure?: { input: string; message: string };
  /** The counts go to the first caller that receives the outcome, and to no other. */
  isCounted: boolean;
  /** The limit on evaluations was reached before there was an answer. */
  isCut?: boolean;
}

/** Adds an outcome's counts, unless some task has them already. */
export function addCounts(statistics: TaskStatistics, outcome: Outcome): void {
  if (outcome.isCounted) return;
  outcome.isCounted = true;
  statistics.evaluations += outcome.evaluations;
  if (outcome.failures === 0) return;
  statistics.failures = (statistics.failures ?? 0) + outcome.failures;
  statistics.firstFailure ??= outcome.failure;
}

const CACHE_BYTES = 128 * 2 ** 20;
/** Roughly what the objects of one entry take, besides their numbers and text. */
const ENTRY_BYTES = 400;
/** A longer point is known by its SHA-256: that is smaller, and V8 hashes very long keys by their length alone. */
const LONGEST_KEY_BYTES = 256;

/** Two generations: when the young one is full, whatever was not used during its time is forgotten. */
export class OutcomeCache {
  private young = new Map<string, Outcome>();
  private old = new Map<string, Outcome>();
  private youngBytes = 0;
  private readonly running = new Map<string, Promise<Outcome>>();

  /** The `paid` outcomes, by `keyOf`, are never forgotten. */
  constructor(
    private readonly compute: (job: ModelJob, x: Float64Array) => Promise<Outcome>,
    private readonly paid?: ReadonlyMap<string, Outcome>,
    private readonly capacity: number = CACHE_BYTES,
  ) {}

  get(job: ModelJob, x: Float64Array): Outcome | Promise<Outcome> {
    const key = keyOf(job, x);
    const known = this.young.get(key) ?? this.running.get(key) ?? this.paid?.get(key);
    if (known) return known;
    const aged = this.old.get(key);
    if (aged) return this.keep(key, aged);
    const started = this.compute(job, x).then((outcome) => {
      this.running.delete(key);
      return outcome.isCut ? outcome : this.keep(key, outcome);
    });
    this.running.set(key, started);
    return started;
  }

  private keep(key: string, outcome: Outcome): Outcome {
    const { numbers, failure } = outcome;
    const text = failure ? failure.input.length + failure.message.length : 0;
    const bytes = ENTRY_BYTES + key.length + (numbers?.byteLength ?? 0) + 2 * text;
    if (this.youngBytes + bytes > this.capacity / 2) {
      this.old = this.young;
      this.young = new Map();
      this.youngBytes = 0;
    }
    this.young.set(key, outcome);
    this.youngBytes += bytes;
    return outcome;
  }
}

export function keyOf(job: ModelJob, x: Float64Array): string {
  const bits = Buffer.from(x.buffer, x.byteOffset, x.byteLength);
  const bytes = bits.length > LONGEST_KEY_BYTES ? createHash("sha256").update(bits).digest() : bits;
  return job[0] + bytes.toString("latin1");
}

/** Of the second evaluation of a design, which shows whether the model's answers repeat. */
export function repeatKeyOf(job: ModelJob, x: Float64Array): string {
  return `again ${keyOf(job, x)}`;
}
