/** The functions of MathOptFormat, each as a list of scalars. */

import type { Entry } from "../../documents/entry.js";
import { quote } from "../../error.js";
import { LIMITS, overLimit } from "../../limits.js";
import { counted } from "../../text/words.js";
import { placingErrors, unsupported, WRITE_AGAIN } from "../flat-model.js";
import { applyFunction, jumps } from "../functions.js";
import type { Graph, Scalar } from "../graph.js";
import { field, indexOf, listOf, numberOf, textOf, typeOf } from "./fields.js";

export class Functions {
  constructor(
    private readonly graph: Graph,
    /** The node of each variable, and the value of each parameter. */
    private readonly byName: ReadonlyMap<string, Scalar>,
  ) {}

  read(entry: Entry): Scalar[] {
    const type = typeOf(entry);
    const names = variablesOf(entry);
    if (names) return names.map((name) => this.variable(name));
    if (/^(Scalar|Vector)(Affine|Quadratic)Function$/.test(type)) return this.polynomial(entry, type);
    if (type === "ScalarNonlinearFunction") return this.nonlinear([field(entry, "root")], entry);
    if (type === "VectorNonlinearFunction") return this.nonlinear(listOf(field(entry, "rows")), entry);
    return entry.fail(`There is no type of function ${quote(type)}.`, WRITE_AGAIN);
  }

  private variable(entry: Entry): Scalar {
    const name = textOf(entry);
    return this.byName.get(name) ?? entry.fail(`There is no variable ${quote(name)}.`, WRITE_AGAIN);
  }

  /** x'Qx / 2 + a'x + b, where one entry stands for both halves of Q. */
  private polynomial(entry: Entry, type: string): Scalar[] {
    const isVector = type.startsWith("Vector");
    const constants = isVector ? listOf(field(entry, "constants")) : [field(entry, "constant")];
    const sums = constants.map(() => ({ terms: [] as Scalar[], weights: [] as number[] }));
    for (const key of type.includes("Affine") ? ["terms"] : ["affine_terms", "quadratic_terms"]) {
      for (const item of listOf(field(entry, key))) {
        const { terms, weights } = sums[isVector ? indexOf(field(item, "output_index"), sums.length) : 0];
        const term = isVector ? field(item, "scalar_term") : item;
        const coefficient = numberOf(field(term, "coefficient"));
        if (key === "quadratic_terms") {
          const [a, b] = [field(term, "variable_1"), field(term, "variable_2")];
          terms.push(this.graph.mul(this.variable(a), this.variable(b)));
          weights.push(a.value === b.value ? coefficient / 2 : coefficient);
        } else {
          terms.push(this.variable(field(term, "variable")));
          weights.push(coefficient);
        }
      }
    }
    return sums.map(({ terms, weights }, i) => this.graph.sum(terms, weights, numberOf(constants[i])));
  }

  private nonlinear(roots: Entry[], entry: Entry): Scalar[] {
    const list = listOf(field(entry, "node_list"));
    const { graph } = this;
    // A node that lies under a jump is read again, in its written order.
    const [known, inOrder]: Scalar[][] = [[], []];

    const valueOf = (node: Entry, depth: number): Scalar => {
      if (typeof node.value === "string") return this.variable(node);
      if (typeof node.value === "number") return numberOf(node);
      if (typeof node.value === "boolean") return Number(node.value);
      if (depth > LIMITS.expressionDepth) node.fail(overLimit("expressionDepth"), "Check whether a node uses itself.");
      const type = typeOf(node);
      if (type === "node") {
        const index = indexOf(field(node, "index"), list.length);
        return ((graph.keepsOrder ? inOrder : known)[index] ??= valueOf(list[index], depth + 1));
      }
      if (type === "real") return numberOf(field(node, "value"));
      if (type === "variable") return this.variable(field(node, "name"));
      const written = type === "complex" ? [] : listOf(field(node, "args"));
      const { keepsOrder } = graph;
      graph.keepsOrder ||= jumps(type);
      const args = written.map((arg) => valueOf(arg, depth + 1));
      graph.keepsOrder = keepsOrder;
      return placingErrors(
        () => node.place(),
        () => {
          const value = applyFunction(graph, type, args);
          if (value !== undefined) return value;
          const what =
            type === "complex"
              ? "a complex number"
              : `the operator ${quote(type)} with ${counted(args.length, "argument")}`;
          throw unsupported(what, "Write it in elementary functions of real numbers, or use a `model`.");
        },
      );
    };
    // JuMP lists each node after its arguments, so in this order the recursion stays shallow.
    list.forEach((node, index) => (known[index] ??= valueOf(node, 0)));
    return roots.map((root) => valueOf(root, 0));
  }
}

/** The names in a function that is only variables. */
export function variablesOf(entry: Entry): Entry[] | undefined {
  const type = typeOf(entry);
  if (type === "VectorOfVariables") return listOf(field(entry, "variables"));
  return type === "Variable" || type === "SingleVariable" ? [entry.get("variable") ?? field(entry, "name")] : undefined;
}
