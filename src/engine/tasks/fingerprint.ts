/** A digest of all that a wave's tasks hold. It tells whether a run that is resumed has taken the same course. */

import type { PointStore } from "../../cover/storage/point-store.js";
import { mix } from "../../manifold/random.js";
import type { Wave } from "./task.js";

/** Of a longer list, only so many entries are read, spread evenly. */
const MOST_ENTRIES = 32;

const real = new Float64Array(1);
const words = new Int32Array(real.buffer);

/** `known` has the digests of the objects that earlier waves have held. */
export function fingerprintOf(
  { scales, tasks }: Omit<Wave, "chunks">,
  store: PointStore,
  known = new WeakMap<object, number>(),
): number {
  const digestOf = (value: unknown): number => {
    if (typeof value === "string") return digestOfText(value);
    if (typeof value !== "object" || value === null) return digestOfNumber(Number(value));
    if (!known.has(value))
      known.set(
        value,
        Array.isArray(value) || ArrayBuffer.isView(value) ? ofList(value as unknown[]) : ofFields(value),
      );
    return known.get(value)!;
  };
  const ofList = (list: unknown[], ofItem = digestOf): number => {
    let digest = list.length;
    for (let at = 0, step = Math.ceil(list.length / MOST_ENTRIES); at < list.length; at += step)
      digest = mix(digest, ofItem(list[at]));
    return digest;
  };
  // Saved answers come back without their undefined fields, and not always in the same order.
  const ofFields = (fields: object): number => {
    let digest = 0;
    for (const [name, value] of Object.entries(fields))
      if (value !== undefined)
        digest ^= mix(
          digestOfText(name),
          name === "points" && Array.isArray(value) ? ofPoints(value) : digestOf(value),
        );
    return digest;
  };
  // The number of a point depends on the threads, so its first entry stands for it.
  const ofPoints = (points: unknown): number =>
    ofList(points as number[], (point) => digestOfNumber(store.value(point as number, 0)));
  return tasks.reduce((digest, task) => mix(digest, ofFields(task)), digestOf(scales));
}

function digestOfText(text: string): number {
  let digest = 0;
  for (let at = 0; at < text.length; at++) digest = (31 * digest + text.charCodeAt(at)) | 0;
  return digest;
}

/** NaN has many patterns of bits, and 0 has two. */
function digestOfNumber(value: number): number {
  real[0] = value || 0;
  return mix(words[0], words[1]);
}
