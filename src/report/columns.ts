/** Which variables and constraints go into the page when there are too many for all. */

import { spread } from "./thin.js";

/** The leading elements of a vector are the ones that people plot. */
const LEADING = 10;

/** Every name in any of the lists, in order of first appearance. */
export function union(lists: string[][]): string[] {
  if (lists.length === 1) return lists[0];
  const names = new Set<string>();
  for (const list of lists) for (const name of list) names.add(name);
  return [...names];
}

/** At most `quota` names, in their order: scalars and the leading elements of each vector, then others at equal steps. */
export function chooseNames(names: string[], quota: number): string[] {
  if (names.length <= quota) return names;
  const byPlace = Array.from({ length: LEADING + 1 }, (): string[] => []);
  let place = 0;
  let vector = "";
  for (const name of names) {
    const stem = name.slice(0, name.indexOf("[") + 1);
    place = stem !== "" && stem === vector ? Math.min(place + 1, LEADING) : 0;
    vector = stem;
    byPlace[place].push(name);
  }
  const kept = new Set<string>();
  for (const level of byPlace) for (const name of spread(level, quota - kept.size)) kept.add(name);
  return names.filter((name) => kept.has(name));
}

/** Where each wanted name is in `names`, plus `offset`; -1 where it is absent. */
export function positionsOf(wanted: string[], names: string[], offset: number): number[] {
  const found = new Map(wanted.map((name) => [name, -1]));
  names.forEach((name, i) => found.has(name) && found.set(name, offset + i));
  return [...found.values()];
}
