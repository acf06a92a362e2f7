/** `--minimize`, `--maximize` and `--where`: more objectives, other senses and further limits, from outside the file. */

import { ProblemError, quote } from "../error.js";
import { suggestFrom } from "../text/nearest.js";

export interface Senses {
  /** Variables, constraints or named formulas that become objectives; or objectives, to be minimised instead. */
  minimize?: readonly string[];
  /** The same, to be maximised. */
  maximize?: readonly string[];
  /** Limits in the formula language, such as "mass <= 3". Only that part of the front is computed. */
  where?: string | readonly string[];
}

interface Goal<T> {
  name: string;
  sign: 1 | -1;
  value: T;
}

/** What may become an objective. An equality's body may not. */
export interface Candidate<T> {
  name: string;
  value(): T;
  isFixed?: boolean;
}

/** Only the lists that have names, so that a source without them is as it always was. One name stands for its list. */
export function sensesOf(options: Senses): Senses {
  const senses: Senses = {};
  for (const key of ["minimize", "maximize", "where"] as const) {
    const names = [options[key] ?? []].flat();
    if (names.some((name) => typeof name !== "string")) {
      const [what, example] = key === "where" ? ["limits", "mass <= 3"] : ["names", "mass"];
      throw new ProblemError(`\`${key}\` must hold ${what}.`, { suggestion: `Write ${key}: ["${example}"].` });
    }
    if (names.length > 0) senses[key] = names;
  }
  return senses;
}

/** An objective that is turned round keeps its place, and new ones follow. Of candidates with one name, the first counts. */
export function withSenses<T, G extends Goal<T>>(
  objectives: readonly G[],
  { minimize = [], maximize = [] }: Senses,
  candidates: () => Iterable<Candidate<T>>,
): (G | Goal<T>)[] {
  const all: (G | Goal<T>)[] = [...objectives];
  const asked = new Set<string>();
  for (const [k, text] of [...minimize, ...maximize].entries()) {
    const sign = k < minimize.length ? 1 : -1;
    const fail = (why: string, suggestion: string): never => {
      throw new ProblemError(`Cannot ${sign > 0 ? "minimize" : "maximize"} ${quote(text)}: ${why}.`, { suggestion });
    };
    const isMeant = ({ name }: { name: string }): boolean => name === text || name === text.replace(/, +/g, ",");
    const place = all.findIndex(isMeant);
    const known = place < 0 ? [...candidates()] : [];
    const found = known.find(isMeant);
    if (place < 0 && !found) {
      const names = [...all, ...known].map(({ name }) => name);
      fail("no variable, constraint or objective has that name", suggestFrom(text, names, "names"));
    }
    if (found?.isFixed) fail("it is an equality, so its body is constant", "Name a variable in it.");
    const goal = found ? { name: found.name, value: found.value() } : all[place];
    if (asked.size === asked.add(goal.name).size) fail("it is asked for twice", "Give each name once.");
    all[found ? all.length : place] = { ...goal, sign };
  }
  return all;
}
