/** Names such as `flow[3,Lyon]`, which come written out in full, as names for formulas. */

import type { Expression } from "../expression.js";
import { SCALAR } from "./indexing.js";
import type { Binding, Role, Scope } from "./scope.js";
import { canonicalName, isName } from "./tokens.js";

/**
 * Each whole name becomes known, for use between backticks; and `flow[3,Lyon]` an element of `flow`, too. `formulaOf` gives
 * the formula of some of them, by their places in `names`. A name that is taken keeps its meaning.
 */
export function bindElements(
  scope: Scope,
  role: Role,
  names: readonly string[],
  formulaOf: (places: Int32Array) => Expression,
): void {
  const bind = (name: string, places: Int32Array, layouts: Binding["layouts"]): void => {
    if (scope.roles.has(name)) return;
    let source: Expression | undefined;
    scope.roles.set(name, role);
    scope.bindings.set(name, {
      kind: "formula",
      layouts,
      get source() {
        return (source ??= formulaOf(places));
      },
    });
  };
  const arrays = new Map<string, { place: number; index: string[] }[]>();
  names.forEach((text, place) => {
    const name = canonicalName(text);
    bind(name, Int32Array.of(place), [SCALAR]);
    const [, stem, inside] = /^([^[]+)\[([^\]]+)\]$/.exec(name) ?? [];
    if (stem === undefined || !isName(stem)) return;
    const element = { place, index: inside.split(",").map((part) => part.trim().replace(/^(['"])(.*)\1$/, "$2")) };
    if (!arrays.get(stem)?.push(element)) arrays.set(stem, [element]);
  });
  for (const [stem, elements] of arrays) {
    if (elements.some(({ index }) => index.length !== elements[0].index.length)) continue;
    const axes = elements[0].index.map((_, k) => axisOf(elements.map(({ index }) => index[k])));
    const order = [...elements.keys()].sort((a, b) => axes.reduce((by, { keys }) => by || keys[a] - keys[b], 0));
    const layout = { axes, keys: axes.map(({ keys }) => Float64Array.from(order, (i) => keys[i])) };
    bind(
      stem,
      Int32Array.from(order, (i) => elements[i].place),
      [layout],
    );
  }
}

/** Whole numbers stand for themselves, and labels for their positions. */
function axisOf(texts: string[]): {
  first: number;
  length: number;
  labels?: string[];
  numbers?: number[];
  keys: number[];
} {
  if (texts.every((text) => /^-?\d{1,9}$/.test(text))) {
    const keys = texts.map(Number);
    const [first, last] = [Math.min, Math.max].map((extreme) => keys.reduce((a, b) => extreme(a, b)));
    return { first, length: last - first + 1, keys };
  }
  const labels = [...new Set(texts)];
  const positions = new Map(labels.map((label, k) => [label, k + 1]));
  // Where some label is a number, an index means that label and not a position.
  const numbers = labels.some((label) => Number.isFinite(Number(label))) ? labels.map(Number) : undefined;
  return { first: 1, length: labels.length, labels, numbers, keys: texts.map((text) => positions.get(text)!) };
}
