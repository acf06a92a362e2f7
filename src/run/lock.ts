/**
 * Keeps two processes from writing one run. Each makes an empty file whose name says who it is, and then looks
 * for others. Of two that come together at least one sees the other, and a dead one's file is safe to remove.
 */

import { closeSync, openSync, readdirSync, readFileSync, readlinkSync, rmSync, statSync, utimes } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { ProblemError } from "../problem/error.js";
import { cannotWrite } from "./files.js";

/** The machine, the process's id and its time of birth, the folder's inode, and a random part. */
const LOCK = /^\.lock-(\d+)-(\d+)-(\d*)-(\d+)-\w*$/;
/** A process on another machine is known to live only by its touching the file. */
const TOUCH_SECONDS = 5;
const SILENT_SECONDS = 60;
const TRIES = 5;
const LONGEST_PAUSE_MILLISECONDS = 40;

/** Resolves to the function that lets go. */
export async function lockFolder(folder: string): Promise<() => void> {
  const machine = String(crc32(hostname() + orElse(() => readlinkSync("/proc/self/ns/pid"), "")));
  const inode = String(statSync(folder, { bigint: true }).ino);
  const own = `.lock-${machine}-${process.pid}-${birthOf(process.pid)}-${inode}-${Math.random().toString(36).slice(2)}`;
  const path = join(folder, own);
  const holderOf = (name: string): string | undefined => {
    const [, theirMachine, pid, birth, theirInode] = LOCK.exec(name)!;
    if (theirMachine !== machine) {
      const silence = Date.now() - orElse(() => statSync(join(folder, name)).mtimeMs, 0);
      if (silence < 1000 * SILENT_SECONDS) return `A process on another machine, seen in the last ${SILENT_SECONDS} s,`;
    } else if (theirInode === inode && isAlive(Number(pid), birth)) {
      // With another inode, the file came with a copy of the folder.
      return `Process ${pid}`;
    }
    rmSync(join(folder, name), { force: true });
    return undefined;
  };
  for (let tries = 1; ; tries++) {
    try {
      closeSync(openSync(path, "wx"));
    } catch (cause) {
      throw cannotWrite(`in ${folder}`, cause);
    }
    const others = readdirSync(folder).filter((name) => name !== own && LOCK.test(name));
    const holder = others.map(holderOf).find(Boolean);
    if (!holder) break;
    rmSync(path, { force: true });
    const suggestion = "Wait for it to end, or stop it, or use another folder.";
    if (tries === TRIES) throw new ProblemError(`${holder} is writing the run in ${folder}.`, { suggestion });
    await sleep(Math.random() * LONGEST_PAUSE_MILLISECONDS);
  }
  const timer = setInterval(() => utimes(path, new Date(), new Date(), () => {}), 1000 * TOUCH_SECONDS).unref();
  return () => {
    clearInterval(timer);
    rmSync(path, { force: true });
  };
}

/** Ids are used again, so Linux is also asked when the process began. Empty elsewhere, and "ended" for a zombie. */
function birthOf(pid: number): string {
  const stat = orElse(() => readFileSync(`/proc/${pid}/stat`, "latin1"), "");
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields[0] === "Z" ? "ended" : (fields[19] ?? "");
}

function isAlive(pid: number, birth: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPERM") return false;
  }
  return [birth, ""].includes(birthOf(pid));
}

function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}
