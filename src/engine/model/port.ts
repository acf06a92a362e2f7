/**
 * The memory through which blocked solver threads reach the model's host.
 *
 *   header   int32    requests | releases                   counters to wait on: a request, a freed lane
 *            text     why the host stopped, as JSON
 *   lane     int32    word | points | evaluations | failures | cut
 *    ...     float64  x[n] for each point | their echo | answers[width], NaN where a point has none
 *            text     the first failure's input and message, as JSON
 *
 * A text is an int32 length in bytes, then UTF-16. A word is ticket * 8 + state, and each claim takes a new ticket:
 *
 *   FREE -> CLAIMED -> VALUES or GRADIENTS -> ANSWERED -> FREE
 *
 * Every step is a compare-and-swap. The host frees a lane that lingers in CLAIMED or ANSWERED, since its thread may
 * have died. If that thread was only slow, its next swap fails and it asks again. It may also have written over its
 * successor's x, so the host echoes the points that it answered.
 */

export const FREE = 0;
export const CLAIMED = 1;
export const VALUES = 2;
export const GRADIENTS = 3;
export const ANSWERED = 4;
export const STOPPED = 5;

export const REQUESTS = 0;
export const RELEASES = 1;

export const POINTS = 0;
export const EVALUATIONS = 1;
export const FAILURES = 2;
/** How many of the last points got no answer, since the limit on evaluations was reached. */
export const CUT = 3;

/** The points of one request, which are evaluated side by side. */
export const MOST_POINTS = 64;

/** Room for both and a summary, where JSON writes a character as up to six, of two bytes each. */
const TEXT_BYTES = 65_536;
const INTEGER_BYTES = 24;

/** Plain data, which can ride in any message to a thread. */
export interface ModelPort {
  buffer: SharedArrayBuffer;
  lanes: number;
  variables: number;
  outputs: number;
  /** The length of the answers to one request. */
  width: number;
}

export function createPort(lanes: number, variables: number, outputs: number, hasGradients: boolean): ModelPort {
  const shape = { lanes, variables, outputs, width: outputs * Math.max(MOST_POINTS, hasGradients ? variables : 0) };
  return { ...shape, buffer: new SharedArrayBuffer(laneStart(shape, lanes)) };
}

function laneStart({ variables, width }: Omit<ModelPort, "buffer">, lane: number): number {
  return INTEGER_BYTES + TEXT_BYTES + lane * (INTEGER_BYTES + 8 * (2 * MOST_POINTS * variables + width) + TEXT_BYTES);
}

export function stateOf(word: number): number {
  return word & 7;
}

export function withState(word: number, state: number): number {
  return (word & ~7) | state;
}

class SharedText {
  private readonly length: Int32Array;
  private readonly bytes: Buffer;

  constructor(buffer: SharedArrayBuffer, start: number) {
    this.length = new Int32Array(buffer, start, 1);
    this.bytes = Buffer.from(buffer, start + 4, TEXT_BYTES - 4);
  }

  read(): string {
    return this.bytes.toString("utf16le", 0, this.length[0]);
  }

  write(text: string): void {
    this.length[0] = this.bytes.write(text, "utf16le");
  }
}

export class Header {
  readonly counters: Int32Array;
  readonly stopReason: SharedText;

  constructor({ buffer }: ModelPort) {
    this.counters = new Int32Array(buffer, 0, 2);
    this.stopReason = new SharedText(buffer, INTEGER_BYTES);
  }

  increment(counter: number): void {
    Atomics.add(this.counters, counter, 1);
    Atomics.notify(this.counters, counter);
  }
}

export class Lane {
  readonly word: Int32Array;
  readonly report: Int32Array;
  readonly x: Float64Array;
  readonly echo: Float64Array;
  readonly answer: Float64Array;
  readonly failure: SharedText;

  constructor(port: ModelPort, index: number) {
    const { buffer, width } = port;
    const variables = MOST_POINTS * port.variables;
    const start = laneStart(port, index);
    const numbers = start + INTEGER_BYTES;
    this.word = new Int32Array(buffer, start, 1);
    this.report = new Int32Array(buffer, start + 4, 4);
    this.x = new Float64Array(buffer, numbers, variables);
    this.echo = new Float64Array(buffer, numbers + 8 * variables, variables);
    this.answer = new Float64Array(buffer, numbers + 16 * variables, width);
    this.failure = new SharedText(buffer, numbers + 8 * (2 * variables + width));
  }

  load(): number {
    return Atomics.load(this.word, 0);
  }

  /** Takes the lane under a new ticket and returns its word, if `word` is free and still current. */
  claim(word: number): number | undefined {
    const claimed = withState(word + 8, CLAIMED);
    return stateOf(word) === FREE && Atomics.compareExchange(this.word, 0, word, claimed) === word
      ? claimed
      : undefined;
  }

  /** False if `word` is no longer current. */
  move(word: number, state: number): boolean {
    return Atomics.compareExchange(this.word, 0, word, withState(word, state)) === word;
  }
}

export function lanesOf(port: ModelPort): Lane[] {
  return Array.from({ length: port.lanes }, (_, index) => new Lane(port, index));
}
