/** Solves of problems derived from a run's own, under scales that fit its front. */

import { runEngine } from "../../engine/engine.js";
import type { ModelMemory } from "../../engine/model/host.js";
import type { Options } from "../../engine/options.js";
import { type Design, type Probe, withProbe } from "../probe.js";
import type { Pool } from "../../engine/threads/pool.js";
import type { Problem } from "../../problem/problem.js";
import { scalarized } from "./limits.js";
import type { Rule } from "./rule.js";
import type { Stored } from "./stored.js";

/** A search over the choices of a model stops here, with the best that it has found. */
const MOST_MODEL_EVALUATIONS = 300;

export class Solver {
  constructor(
    private readonly stored: Stored,
    private readonly options: Options,
    private readonly pool: Pool,
    /** All that is known of an external model, which nobody here can evaluate. */
    readonly paid?: ModelMemory["paid"],
  ) {}

  /** The same, for other points. */
  on(stored: Stored): Solver {
    return new Solver(stored, this.options, this.pool, this.paid);
  }

  probe<T>(problem: Problem, use: (probe: Probe) => Promise<T>): Promise<T> {
    const { costs, ranges, variables } = this.stored;
    if (this.paid) return withProbe(problem, this.options, this.pool, use, { paid: this.paid });
    return withProbe(problem, this.options, this.pool, async (probe) => {
      const added = problem.objectives.length - ranges.length;
      const xs = [0, costs.length >> 1, costs.length - 1].map(variables);
      await probe.localize(xs);
      await probe.fit(
        probe.driver.typical.map((typical, i) => ranges[i - added] || typical),
        xs,
      );
      return use(probe);
    });
  }

  /** The best design that the starts lead to. A local solve keeps its start's choices, so the engine searches those. */
  async best(probe: Probe, { goal, score }: Rule, starts: Float64Array[]): Promise<Design | undefined> {
    const others = probe.hasChoices
      ? await this.searchChoices(scalarized(probe.problem, goal, probe.extents), starts)
      : [];
    // In a convex problem every start leads to the same value.
    const first = probe.driver.program.convex && !probe.hasChoices ? await probe.solve(starts.slice(0, 1), goal) : [];
    const solved = first.length > 0 ? first : await probe.solve([...starts, ...others], goal);
    const designs = solved.length > 0 ? solved : await probe.feasibleAmong([...starts, ...others]);
    return designs.sort((a, b) => score(a.costs) - score(b.costs))[0];
  }

  private async searchChoices(problem: Problem, rows: Float64Array[]): Promise<Float64Array[]> {
    const options = { ...this.options, maxEvaluations: problem.model && MOST_MODEL_EVALUATIONS };
    const given = { name: "the run's points", rows, lines: rows.map((_, i) => i + 1) };
    const { selection, driver } = await runEngine({ problem, options, given, pool: this.pool });
    const { store, layout, program } = driver;
    return Array.from(selection.points, (point) =>
      store.record(point).slice(layout.z, layout.z + program.userVariables),
    );
  }
}
