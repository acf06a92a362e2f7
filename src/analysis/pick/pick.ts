/** One design from a run, under the user's limits. */

import { join } from "node:path";
import { threadsFor } from "../../engine/engine.js";
import type { ModelMemory } from "../../engine/model/host.js";
import { mergeOptions } from "../../engine/options.js";
import { Pool } from "../../engine/threads/pool.js";
import { NoSolution } from "../../engine/results/causes.js";
import { checkKeys } from "../../problem/arguments.js";
import { ProblemError } from "../../problem/error.js";
import { restoreProblem } from "../../problem/load.js";
import type { Problem } from "../../problem/problem.js";
import { FILES } from "../../run/files.js";
import { findFolder } from "../../run/folder.js";
import { type Held, heldRun } from "../../run/held.js";
import { openRun } from "../../run/open.js";
import { readState } from "../../run/state.js";
import type { Picked } from "./picked.js";
import { checkDesignFile, writeDesign } from "./design-file.js";
import { amplAnswer, present } from "./present.js";
import { answer, questionOf } from "./question.js";
import type { Wish } from "./rule.js";
import type { Within } from "./within.js";
import { Solver } from "./solver.js";
import { storedPoints } from "./stored.js";

export interface PickOptions extends Wish {
  /** Limits in the problem's formula language, such as "mass <= 3". */
  where?: string | string[];
  /** Only designs within this share or amount of an objective's best, such as "cost=2%". Several are priorities, in order. */
  within?: Within;
  /** A .sol, .csv or .json file for the whole design. */
  out?: string;
  /** Let the problem start its model's command. */
  allowCommand?: boolean;
}

const KEYS = ["where", "within", "best", "knee", "weights", "out", "allowCommand"];

/** Why there is no design to give. */
export class NoDesign extends Error {
  constructor(
    readonly reason: "unbounded" | "failed",
    message: string,
  ) {
    super(message);
  }
}

export async function pick<Value extends number | string = number>(
  run: string | Held,
  options: PickOptions = {},
): Promise<Picked<Value>> {
  return (await pickWithProblem(run, options)).picked as Picked<Value>;
}

export async function pickWithProblem(
  given: string | Held,
  options: PickOptions,
): Promise<{ picked: Picked<number | string>; problem: Problem }> {
  checkKeys("pick", options, KEYS);
  checkDesignFile(options.out);
  const held = heldRun(given);
  const folder = held ? "This result" : (given as string);
  const run = held?.run ?? (await openRun(folder));
  const { summary, names } = run;
  if (names.objectives.length === 0)
    throw new ProblemError(`${folder} holds a zero set, which has no objectives to pick by.`);
  const stored = storedPoints(run);
  if (stored.costs.length === 0) throw new ProblemError(`${folder} has no points to pick from. ${summary.message}`);

  const setup = held ? { source: run.problem!.source, options: held.options } : readState(findFolder(folder)).setup;
  const problem = run.problem ?? (await restoreProblem(setup.source));
  const question = questionOf(problem, options);
  const { tolerance, seed } = setup.options;
  const settings = mergeOptions({}, { tolerance, seed, allowCommand: options.allowCommand });
  const paid =
    problem.model?.code.kind === "external"
      ? await evaluatedIn(held?.folder ?? findFolder(folder), problem)
      : undefined;
  const pool = new Pool(threadsFor(problem, settings, 1));
  try {
    const found = await answer(problem, stored, question, new Solver(stored, settings, pool, paid));
    if (!found)
      throw new NoDesign(
        "failed",
        `No solve from the points of ${held ? "this result" : folder} converged. Try looser limits, or a run with more cells.`,
      );
    const picked = present(run, found);
    if (options.out !== undefined)
      await writeDesign(options.out, picked, setup.source, amplAnswer(summary, picked, found));
    return { picked, problem };
  } catch (error) {
    throw error instanceof NoSolution
      ? new NoDesign("unbounded", "Under this rule an objective improves without limit. Add a limit with --where.")
      : error;
  } finally {
    await pool.close();
  }
}

async function evaluatedIn(folder: string, problem: Problem): Promise<ModelMemory["paid"]> {
  const [{ readEarlier }, { paidFor }] = await Promise.all([
    import("../../run/earlier.js"),
    import("../../run/evaluations.js"),
  ]);
  return paidFor(
    problem,
    (await readEarlier(problem, { evaluations: join(folder, FILES.evaluations) }))!.calls,
    [],
    [],
  );
}
