/**
 * journal.bin: the result of each task, appended as the run goes. A task's result depends on nothing but the
 * run's course, so whatever is missing from the end of this file is simply computed again.
 *
 *   a record: the state's id  |  a record for each result: Entry, and its points, its answer's arrays, and its calls
 */

import { closeSync, constants, existsSync, fstatSync, openSync } from "node:fs";
import { type FileHandle, open, truncate } from "node:fs/promises";
import { join } from "node:path";
import { type Block, PointWriter } from "../cover/storage/point-store.js";
import { decodeAnswer, encodeResult, type ResultFields } from "../engine/tasks/encoded.js";
import type { SavedResult } from "../engine/tasks/task.js";
import { ProblemError } from "../problem/error.js";
import { cannotWrite, FILES, ignoreUnsupported, syncFolder } from "./files.js";
import { encodeRecord, recordOf, RecordReader } from "./records.js";
import type { Setup } from "./state.js";

interface Entry extends Omit<SavedResult, "result">, ResultFields {
  /** The seconds that the run had taken by then, with any earlier parts of it. */
  at: number;
}

export interface Recorded {
  results: SavedResult[];
  seconds: number;
  /** Where the sound part of the file ends. */
  bytes: number;
}

const SAVE_MILLISECONDS = 1000;
/** This much is written without waiting for the clock, which leaves little for the end of the run. */
const SAVE_BYTES = 2 ** 22;

/** Writes from Node's file threads, straight out of the points' shared memory, while the run goes on. */
export class Journal {
  private readonly path: string;
  private readonly timer = setInterval(() => this.flush(true), SAVE_MILLISECONDS).unref();
  private readonly start: number;
  private file?: FileHandle;
  private waiting: Uint8Array[] = [];
  private waitingBytes = 0;
  private unsyncedBytes = 0;
  private writing: Promise<void>;
  private syncing?: Promise<unknown>;
  private failure?: Error;

  /** Keeps the first `end` bytes. After a failure it calls `onFailure` once, and writes no more. */
  constructor(
    folder: string,
    { id }: Pick<Setup, "id">,
    private end: number,
    private readonly onFailure: () => void = () => {},
  ) {
    this.path = join(folder, FILES.journal);
    this.start = end;
    this.writing = this.attempt(async () => {
      this.file = await open(this.path, constants.O_WRONLY | constants.O_CREAT);
      await this.file.truncate(end);
      await syncFolder(folder);
    });
    if (end === 0) this.queue(encodeRecord(id));
  }

  add({ wave, fingerprint, task, result }: SavedResult, at: number): void {
    const { text, numbers, checksum } = result.encoded ?? encodeResult(result);
    const { block, calls } = result;
    const json = `{"wave":${wave},"fingerprint":${fingerprint},"task":${task},"at":${at},${text}`;
    this.queue(recordOf(json, calls ? [block.rows, numbers, calls] : [block.rows, numbers], checksum));
    result.encoded = undefined;
  }

  /** Resolves, to the failure if there was one, when all is written. */
  async close(): Promise<Error | undefined> {
    clearInterval(this.timer);
    // Much output in the last second was cheap to compute, and is not worth waiting for the disk.
    this.flush(this.unsyncedBytes + this.waitingBytes < SAVE_BYTES);
    await this.writing;
    await this.syncing;
    await this.file?.close().catch((cause) => this.fail(cause));
    return this.failure;
  }

  /** Once closed: takes back all that was added. */
  withdraw(): Promise<void> {
    return truncate(this.path, this.start);
  }

  private queue(pieces: Uint8Array[]): void {
    this.waiting.push(...pieces);
    this.waitingBytes += pieces.reduce((sum, { length }) => sum + length, 0);
    if (this.waitingBytes >= SAVE_BYTES) this.flush(false);
  }

  /** `toDisk` also asks for what would survive a power cut. Later writes do not wait for that. */
  private flush(toDisk: boolean): void {
    const pieces = this.waiting;
    [this.waiting, this.waitingBytes] = [[], 0];
    const write = async (): Promise<void> => {
      for (let rest = pieces; rest.length > 0;) {
        const { bytesWritten } = await this.file!.writev(rest, this.end);
        this.end += bytesWritten;
        this.unsyncedBytes += bytesWritten;
        rest = after(rest, bytesWritten);
      }
      if (!toDisk || this.unsyncedBytes === 0 || this.syncing) return;
      this.unsyncedBytes = 0;
      this.syncing = this.attempt(() => this.file!.datasync().catch(ignoreUnsupported)).then(
        () => (this.syncing = undefined),
      );
    };
    this.writing = this.writing.then(() => this.attempt(write));
  }

  private async attempt(step: () => Promise<void>): Promise<void> {
    if (!this.failure) await step().catch((cause) => this.fail(cause));
  }

  private fail(cause: unknown): void {
    if (this.failure) return;
    this.failure = cannotWrite(this.path, cause);
    this.onFailure();
  }
}

function after(pieces: Uint8Array[], bytes: number): Uint8Array[] {
  let first = 0;
  while (first < pieces.length && bytes >= pieces[first].length) bytes -= pieces[first++].length;
  return pieces.slice(first).map((piece, i) => (i === 0 ? piece.subarray(bytes) : piece));
}

/** The points are read into shared chunks, which the run then adopts without a copy. */
export function readJournal(folder: string, { id, row }: Setup): Recorded {
  const file = join(folder, FILES.journal);
  const recorded: Recorded = { results: [], seconds: 0, bytes: 0 };
  if (!existsSync(file)) return recorded;
  const writer = new PointWriter(row.length);
  let block: Block;
  const allocate = (length: number, array: number): Float64Array => {
    if (array > 0) return new Float64Array(length);
    writer.open(length / row.length);
    for (let kept = 0; kept < length; kept += row.length) writer.keep();
    return (block = writer.close()).rows;
  };
  const descriptor = openSync(file, "r");
  try {
    const reader = new RecordReader(descriptor, fstatSync(descriptor).size, 0);
    // Another id is that of a state which has since been replaced.
    const isOwn = reader.next<string>()?.value === id;
    for (let record; isOwn && (record = reader.next<Entry>(allocate));) {
      const { notes: statistics, answer: stated, seconds, calls: length, at, ...place } = record.value;
      const [, numbers, last] = record.arrays;
      const answer = decodeAnswer(stated, numbers);
      const calls = length ? last.subarray(-length) : undefined;
      recorded.results.push({ ...place, result: { statistics, seconds, block: block!, answer, calls } });
      recorded.seconds = at;
    }
    if (!reader.isDamaged) return { ...recorded, bytes: isOwn ? reader.position : 0 };
    throw new ProblemError(`The saved state is damaged after byte ${reader.position}: a checksum does not match.`, {
      file,
      suggestion: "Put back a copy of this file, or cut it off at that byte. Then resume computes the rest again.",
    });
  } finally {
    closeSync(descriptor);
  }
}
