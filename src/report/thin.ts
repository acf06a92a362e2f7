/** Choosing some of many points so that they still span the set and cover it evenly. */

const KEY_BITS = 30;

/**
 * At most `quota` of the rows, those in `first` and the extremes of each axis before any other.
 *
 * The rest are even in space. In Morton order, the leading bits that a key shares with the one before say how fine a
 * grid must be to tell the two apart. Taking rows by that depth takes one from every occupied cell of ever finer
 * grids, so a small, distant piece is never lost.
 */
export function thinEvenly(axes: Float64Array[], rows: number[], quota: number, first: number[] = []): number[] {
  if (rows.length <= quota) return rows;
  const extremes = axes.map((axis) => extremesOf(axis, rows));
  const kept = new Set([...extremes.flat(), ...first].slice(0, quota));
  const keys = mortonKeys(axes, rows, extremes);
  // A key and its position fit in one double, and typed arrays sort much faster without a comparator.
  const span = 2 ** Math.ceil(Math.log2(rows.length));
  const order = new Float64Array(rows.length).map((_, i) => keys[i] * span + i).sort();
  const byDepth = Array.from({ length: 33 }, (): number[] => []);
  let previous = -1;
  for (const packed of order) {
    const i = Math.min(rows.length - 1, packed - Math.floor(packed / span) * span);
    if (!kept.has(rows[i])) byDepth[Math.clz32(keys[i] ^ previous)].push(rows[i]);
    previous = keys[i];
  }
  for (const level of byDepth) for (const row of spread(level, quota - kept.size)) kept.add(row);
  return [...kept];
}

/** At most `count` items at equal steps, from the first to the last. */
export function spread<T>(items: T[], count: number): T[] {
  if (items.length <= count) return items;
  const step = (items.length - 1) / Math.max(1, count - 1);
  return Array.from({ length: count }, (_, i) => items[Math.round(i * step)]);
}

function extremesOf(axis: Float64Array, rows: number[]): [number, number] {
  let [least, most] = [rows[0], rows[0]];
  for (const row of rows) {
    if (axis[row] < axis[least]) least = row;
    if (axis[row] > axis[most]) most = row;
  }
  return [least, most];
}

function mortonKeys(axes: Float64Array[], rows: number[], extremes: [number, number][]): Int32Array {
  const keys = new Int32Array(rows.length);
  const used = Math.min(axes.length, KEY_BITS);
  const bits = Math.floor(KEY_BITS / used);
  for (let j = 0; j < used; j++) {
    const axis = axes[j];
    const low = axis[extremes[j][0]];
    const scale = (2 ** bits - 1) / (axis[extremes[j][1]] - low || 1);
    for (let i = 0; i < rows.length; i++) {
      const cell = Math.round((axis[rows[i]] - low) * scale);
      for (let bit = 0; bit < bits; bit++) keys[i] |= ((cell >> bit) & 1) << (bit * used + j);
    }
  }
  return keys;
}
