/** Progress on standard error: one line that is redrawn on a terminal, and a plain line now and then elsewhere. */

import type { Progress } from "../engine/engine.js";
import { grouped, percent } from "../problem/text/words.js";
import { formatNumber } from "../report/client/format.js";

const BAR_WIDTH = 16;
const BLOCK_WIDTH = 4;
/** Milliseconds before the first plain line. Each wait is half as long again, up to the longest, to keep logs short. */
const FIRST_WAIT = 1000;
const LONGEST_WAIT = 60_000;

export interface StatusLine {
  /** `share` is the part that is done, from 0 to 1. Without it a block sweeps to and fro. */
  show(text: string, share?: number): void;
  /** To be called before anything else is printed. */
  clear(): void;
}

export function statusLine(
  stream: Pick<NodeJS.WriteStream, "isTTY" | "columns" | "write"> = process.stderr,
): StatusLine {
  if (!stream.isTTY || process.env.TERM === "dumb") {
    let [wait, last] = [FIRST_WAIT, performance.now()];
    const show = (text: string): void => {
      if (performance.now() - last < wait) return;
      [wait, last] = [Math.min(LONGEST_WAIT, 1.5 * wait), performance.now()];
      stream.write(`${text}\n`);
    };
    return { show, clear() {} };
  }
  let frames = 0;
  return {
    show: (text, share) =>
      void stream.write(`\r${`[${bar(frames++, share)}] ${text}`.slice(0, (stream.columns || 80) - 1)}\x1b[K`),
    clear: () => void (frames > 0 && stream.write("\r\x1b[K")),
  };
}

function bar(frame: number, share?: number): string {
  if (share !== undefined) return "=".repeat(Math.round(BAR_WIDTH * Math.min(1, share))).padEnd(BAR_WIDTH);
  const reach = BAR_WIDTH - BLOCK_WIDTH;
  const place = reach - Math.abs(reach - (frame % (2 * reach)));
  return (" ".repeat(place) + "=".repeat(BLOCK_WIDTH)).padEnd(BAR_WIDTH);
}

export function describeProgress({ stage, boxes, evaluations, seconds, improvement, iterations }: Progress): string {
  if (improvement) {
    const lately = `the last ${grouped(improvement.evaluations)} improved the front by ${percent(improvement.share)}`;
    return `${seconds.toFixed(1)} s, ${grouped(evaluations)} evaluations: ${lately}`;
  }
  const work = iterations ? `${grouped(iterations)} iterations` : `${grouped(evaluations)} evaluations`;
  return `${seconds.toFixed(1)} s, ${stage}: ${grouped(boxes)} boxes, ${work}`;
}

export function describeRanges(ranges: NonNullable<Progress["ranges"]>): string {
  const parts = Object.entries(ranges).map(
    ([name, [low, high]]) => `${name} from ${formatNumber(low, 6)} to ${formatNumber(high, 6)}`,
  );
  return `The ends so far: ${parts.join(", ")}.`;
}
