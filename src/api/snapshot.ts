/** Arguments are read at the call, though the work begins later. A caller may then change or reuse its objects. */

import { heldRuns } from "../run/held.js";

/** A deep copy of plain objects, lists and typed arrays. All else, such as a function, a signal or a result, is itself. */
export function snapshot<T>(value: T, copies = new Map<unknown, unknown>()): T {
  if (typeof value !== "object" || value === null || heldRuns.has(value)) return value;
  // A model is the `this` of its functions, which may keep their state in it.
  if (typeof (value as { evaluate?: unknown }).evaluate === "function") return value;
  if (copies.has(value)) return copies.get(value) as T;
  if (ArrayBuffer.isView(value)) return "slice" in value ? ((value as unknown as Float64Array).slice() as T) : value;
  const prototype: object | null = Object.getPrototypeOf(value);
  if (Array.isArray(value)) {
    const list: unknown[] = value.slice();
    copies.set(value, list);
    list.forEach((entry, i) => typeof entry === "object" && (list[i] = snapshot(entry, copies)));
    return list as T;
  }
  if (prototype !== null && prototype !== Object.prototype) return value;
  const copy: Record<string, unknown> = Object.setPrototypeOf({ ...value }, prototype);
  copies.set(value, copy);
  for (const [key, entry] of Object.entries(copy)) copy[key] = snapshot(entry, copies);
  return copy as T;
}
