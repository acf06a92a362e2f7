/**
 * What the linear constraints among discrete variables alone imply for a node's bounds. One of several options that is switched on
 * switches the others off, which spares the relaxations of nodes that are empty or have no interior.
 */

import type { Workspace } from "../../../manifold/workspace.js";

/** As a share of a row's terms. */
const ROUNDING = 1e-9;

/** Σ factor × variable <= limit, with each variable by its place among the discrete ones. */
interface Row {
  places: number[];
  factors: number[];
  limit: number;
}

export class Propagation {
  private readonly rows: Row[] = [];

  constructor(private readonly workspace: Workspace) {
    const { program, choice, evaluator, z, solver } = workspace;
    const { rowStart, columns } = program.plan.pattern;
    const placeOf = new Map(choice.domains.map(({ variable }, place) => [variable, place]));
    // The limits take in the fixed variables, which a first guess may have put elsewhere.
    workspace.clamp();
    if (!evaluator.jacobian(z)) return;
    for (const row of choice.ownRows.filter((row) => program.isAffine?.[row - program.firstRow])) {
      const entries = Array.from(columns.subarray(rowStart[row], rowStart[row + 1]), (j, at) => ({
        j,
        factor: solver.values[program.size + rowStart[row] + at],
      }));
      // An auxiliary value is held too, but is no variable.
      if (entries.some(({ j }) => j >= program.variables)) continue;
      const terms = entries.filter(({ j, factor }) => placeOf.has(j) && factor !== 0);
      const limit = terms.reduce((sum, { j, factor }) => sum + factor * z[j], -evaluator.rows[row - program.firstRow]);
      const size = terms.reduce((sum, { j, factor }) => sum + Math.abs(factor * z[j]), Math.abs(limit));
      const places = terms.map(({ j }) => placeOf.get(j)!);
      for (const sign of program.equality[row] ? [1, -1] : [1])
        this.rows.push({
          places,
          factors: terms.map(({ factor }) => sign * factor),
          limit: sign * limit + ROUNDING * size,
        });
    }
  }

  /** Tightens a low and a high value for each discrete variable, in place. False if none is left to one. */
  tighten(bounds: Float64Array): boolean {
    const { domains } = this.workspace.choice;
    for (let hasChanged = true, passes = domains.length; hasChanged && passes > 0; passes--) {
      hasChanged = false;
      for (const { places, factors, limit } of this.rows) {
        const least = places.map((place, at) => factors[at] * bounds[2 * place + Number(factors[at] < 0)]);
        const size = least.reduce((sum, term) => sum + Math.abs(term), 0);
        const room = least.reduce((left, term) => left - term, limit) + ROUNDING * size;
        if (room < 0) return false;
        places.forEach((place, at) => {
          const [reach, domain] = [room / Math.abs(factors[at]), domains[place]];
          const [low, high] = [bounds[2 * place], bounds[2 * place + 1]];
          if (!(reach < high - low)) return;
          if (factors[at] > 0) bounds[2 * place + 1] = domain.at(domain.below(low + reach));
          else
            bounds[2 * place] = domain.at(
              domain.below(high - reach) + Number(domain.nearest(high - reach) !== high - reach),
            );
          hasChanged = true;
        });
      }
    }
    return true;
  }
}
