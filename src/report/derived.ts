/** What the page shows of a design beyond the run's table: named formulas, and the slack of inequalities. */

import { formulaEvaluator } from "../autodiff/formulas.js";
import { gather, negate } from "../autodiff/nodes.js";
import type { Expression } from "../problem/expression.js";
import { instanceNames } from "../problem/problem.js";
import type { Run } from "../run/summary.js";
import { type Column, columnName } from "./client/payload.js";

interface Family {
  names: string[];
  kind: "formula" | "slack";
  value: Expression;
  unit?: string;
}

export class Derived {
  private readonly families: Family[];

  constructor(private readonly run: Run) {
    const { formulas = [], constraints = [] } = run.problem ?? {};
    const taken = new Set(run.names.objectives);
    this.families = [
      ...formulas
        .filter(({ name }) => !taken.has(name))
        .map(({ name, indices, value, unit }): Family => ({
          names: instanceNames(name, indices),
          kind: "formula",
          value,
          unit,
        })),
      ...constraints
        .filter(({ equality }) => !equality)
        .map(({ names, value }): Family => ({ names, kind: "slack", value: negate(value) })),
    ];
  }

  get columns(): Column[] {
    return this.families.flatMap(({ names, kind, unit }) => names.map((name) => ({ name, kind, unit })));
  }

  /** Gives these columns' values at a row of the table: NaN for one that the run lacks, or that reads a model's outputs. */
  evaluator(wanted: Column[]): (row: Float64Array) => Float64Array {
    const { problem, names } = this.run;
    const placeOf = new Map(wanted.map((column, place) => [columnName(column), place]));
    const places: number[] = [];
    const expressions = this.families.flatMap(({ names, kind, value }) => {
      const own = names.map((name) => placeOf.get(columnName({ name, kind })) ?? -1);
      const instances = Int32Array.from(own.keys()).filter((i) => own[i] >= 0);
      for (const i of instances) places.push(own[i]);
      return instances.length > 0 ? [gather(value, instances)] : [];
    });
    const evaluate = problem && places.length > 0 ? formulaEvaluator(problem, expressions) : undefined;
    const [first, values] = [names.objectives.length, new Float64Array(wanted.length).fill(NaN)];
    return (row) => {
      evaluate?.(row.subarray(first, first + names.variables.length)).forEach(
        // Rows have been checked, so a slack below 0 is the solver's tolerance.
        (value, i) => (values[places[i]] = wanted[places[i]].kind === "slack" ? Math.max(0, value) : value),
      );
      return values;
    };
  }
}
