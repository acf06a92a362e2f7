/** The array itself if it has room for `length` entries, else a larger copy. */
export function withRoom<T extends Int32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const room = Math.max(length, 2 * array.length, 64);
  const larger = (array instanceof Int32Array ? new Int32Array(room) : new Float64Array(room)) as T;
  larger.set(array);
  return larger;
}
