/** The names of a run's own files, and the way to write one so that it appears whole or not at all. */

import { existsSync, mkdirSync, statSync } from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { ProblemError } from "../problem/error.js";

/** Of the run folder. */
export const FORMAT_VERSION = 1;

/** In the order to remove them in: what is left always reads as an unfinished run. */
export const FILES = {
  summary: "summary.json",
  csv: "points.csv",
  npy: "points.npy",
  report: "report.html",
  trace: "trace.jsonl",
  evaluations: "evaluations.csv",
  pending: "pending.csv",
  asked: "asked.csv",
  journal: "journal.bin",
  state: "state.bin",
} as const;

/** Within a run's folder: those of a simulator's failed evaluations. */
export const FAILED_FOLDERS = "failed";

/** The ending of a file that is still being written. */
export const UNFINISHED = ".unfinished";

/** Each piece is written before the next is asked for, so a buffer may be used again. */
export type Pieces = Iterable<string | Uint8Array>;

const CAUSES: Record<string, string> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file has reached the largest size allowed",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOTDIR: "part of that path is a file",
  EEXIST: "a file is in the way",
  ENOENT: "its folder is not there",
};

export function cannotWrite(path: string, cause: unknown): Error {
  const { code = "", message } = cause as NodeJS.ErrnoException;
  return new Error(`Cannot write ${path}: ${CAUSES[code] ?? message}.`, { cause });
}

export function newerFormat(file: string, version: number): ProblemError {
  const message = `A newer version of paretobox wrote this, in format ${version}. This one reads up to format ${FORMAT_VERSION}.`;
  return new ProblemError(message, { file, suggestion: "Update paretobox." });
}

/**
 * Makes a folder and any that it lies in, and returns the ones that were new. Node's own recursive mkdir reports a
 * read-only file system as a missing folder.
 */
export function makeFolders(folder: string): string[] {
  const parent = dirname(folder);
  const made = parent === folder || existsSync(parent) ? [] : makeFolders(parent);
  try {
    mkdirSync(folder);
    return [...made, folder];
  } catch (error) {
    if (existsSync(folder) && statSync(folder).isDirectory()) return made;
    throw error;
  }
}

/** As `makeFolders`, with an error for the user. */
export function provideFolder(folder: string): void {
  try {
    makeFolders(folder);
  } catch (cause) {
    throw new ProblemError(cannotWrite(`in ${folder}`, cause).message, {
      suggestion: "Give another folder with --out.",
      cause,
    });
  }
}

/** Some network and user-space file systems cannot sync. */
export function ignoreUnsupported(error: Error & { code?: string }): void {
  if (!["EINVAL", "ENOTSUP", "ENOSYS"].includes(error.code ?? "")) throw error;
}

/** Makes the names in a folder outlast a power cut. Windows cannot do so, nor anyone who may not read the folder. */
export async function syncFolder(folder: string): Promise<void> {
  const handle = process.platform === "win32" ? undefined : await open(folder, "r").catch(() => undefined);
  await handle
    ?.sync()
    .catch(ignoreUnsupported)
    .finally(() => handle.close());
}

/**
 * The content reaches the disk before its name does, or a power cut could leave an empty file in place of the old one.
 * `beforeReplacing` is called, and waited for, once the new content is safely beside the old.
 */
export async function writeWhole(
  path: string,
  pieces: Pieces | AsyncIterable<string | Uint8Array>,
  beforeReplacing?: () => unknown,
): Promise<void> {
  const draft = path + UNFINISHED;
  try {
    const file = await open(draft, "w");
    try {
      for await (const piece of pieces) await file.writeFile(piece);
      await file.datasync().catch(ignoreUnsupported);
    } finally {
      await file.close();
    }
    await beforeReplacing?.();
    await rename(draft, path);
    await syncFolder(dirname(path));
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => {});
    throw cannotWrite(path, cause);
  }
}
