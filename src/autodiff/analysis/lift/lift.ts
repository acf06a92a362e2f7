/**
 * Trades what Newton's method cannot cross for hidden variables and constraints, without changing the front: kinks,
 * jumps and the corners of tables, each in a file beside this one. The steps of a recurrence become variables too,
 * tied by equations, which keeps the derivatives sparse however many steps there are. But the nonlinear steps of a traced
 * program are run in turn, as its author meant them: those of an elimination, say, mean nothing off their equations.
 */

import { childrenOf, type Expression, isLinear } from "../../../problem/expression.js";
import { signOf } from "../../../problem/operators/interval.js";
import type { Variables } from "../../../problem/problem.js";
import { binary, constantLike, gather, negate, sequence, unary, withChildren } from "../../nodes.js";
import { affinity } from "../convexity.js";
import { type Facts, property } from "../facts.js";
import { liftCurve } from "./curves.js";
import { Directions } from "./directions.js";
import { closestJumpsIn, kinkByChoice, liftBranch, liftFloor, liftStep } from "./jumps.js";
import { epigraph, hasCusp, complementary, isKink, rounded, termsOfKinks, withinDomain } from "./kinks.js";
import { EITHER, type Hidden, LARGER, type Lifting, type Row, SMALLER } from "./lifting.js";
import { Tables } from "./tables.js";

export interface Lifted {
  /** The given rows in their order, then the hidden ones. */
  rows: Row[];
  hidden: Hidden[];
  /** Whether a minimum may still lie where there is no derivative. */
  nonsmooth: boolean;
  affine: boolean;
  /** Whether it is affine only by the tables of tables.ts. */
  isTabulated: boolean;
}

/** What to rewrite for: a zero set, smooth patches, or a mixed-integer linear program, without tables or with them. */
type Aim = "equations" | "smooth" | "affine" | "tables";

const JUMPS = new Set(["floor", "step", "mod"]);

/** Objectives are given as inequalities: for both, smaller is better. */
export function lift(
  rows: Row[],
  variables: Variables,
  facts: Facts,
  hasObjectives: boolean,
  wantsTables: () => boolean,
  isProgram: boolean,
): Lifted {
  const attempt = (aim: Aim): Lifted => {
    const lifted = liftFor(aim, rows, variables, facts, false);
    const hasSteps = lifted.hidden.some(({ definition }) => definition.kind === "recurrence");
    return isProgram && hasSteps && !lifted.affine ? liftFor(aim, rows, variables, facts, true) : lifted;
  };
  if (!hasObjectives) return attempt("equations");
  const hasChoice = property(
    (node, holds) =>
      node.kind === "curve" || ("operator" in node && JUMPS.has(node.operator)) || childrenOf(node).some(holds),
  );
  const isMixed = variables.discrete.length > 0 || rows.some(({ value }) => hasChoice(value));
  const linear = isMixed ? attempt("affine") : undefined;
  if (linear?.affine) return linear;
  const tabulated = variables.discrete.length > 0 && wantsTables() ? attempt("tables") : undefined;
  return tabulated?.affine ? tabulated : attempt("smooth");
}

function liftFor(aim: Aim, rows: Row[], given: Variables, facts: Facts, runsSteps: boolean): Lifted {
  let variables = given.lower.length;
  const { intervals } = facts;
  const directions = new Directions(intervals);
  const rewritten = new Map<Expression, Expression>();
  const hidden: Hidden[] = [];
  const hiddenRows: Row[] = [];
  let nonsmooth = false;
  let nested: Set<Expression> | undefined;

  const lifting: Lifting = {
    ...facts,
    keepsAffine: aim === "affine" || aim === "tables",
    closestJumps: closestJumpsIn(rows.map(({ value }) => value)),
    directionOf: (node) => directions.of(node),
    rewrite(node) {
      let found = rewritten.get(node);
      if (!found) rewritten.set(node, (found = rewriteOnce(node)));
      return found;
    },
    replace(node, equal) {
      directions.prefer(equal, directions.of(node), directions.isUnconditional(node));
      return lifting.rewrite(equal);
    },
    hide(definition, lower, upper, role) {
      const { count } = definition;
      if (count > 0) hidden.push({ definition, lower, upper, role });
      variables += count;
      return { kind: "variable", count, index: sequence(count, variables - count) };
    },
    constrain: (value, equality = false) => void hiddenRows.push({ value, equality }),
  };

  const tables = aim === "tables" ? new Tables(lifting, given) : undefined;
  const plain = (node: Expression): Expression => withChildren(node, childrenOf(node).map(lifting.rewrite));

  function rewriteOnce(node: Expression): Expression {
    if (node.kind === "earlier") {
      const source = lifting.rewrite(node.source);
      return runsSteps ? { ...node, source } : gather(source, node.index);
    }
    if (node.kind === "recurrence" && runsSteps) {
      const steps = { ...node };
      rewritten.set(node, steps);
      steps.body = lifting.rewrite(node.body);
      return steps;
    }
    if (node.kind === "recurrence") {
      const steps = lifting.hide(node, -Infinity, Infinity, "value");
      rewritten.set(node, steps);
      lifting.constrain(binary("sub", lifting.rewrite(node.body), steps), true);
      return steps;
    }
    if (node.kind !== "curve" && !("operator" in node)) return plain(node);
    const tabulated = isLinear(node) || isKink(node) ? undefined : tables?.lift(node);
    if (tabulated) return tabulated;
    const operator = node.kind === "curve" ? undefined : node.operator;
    const sign = node.kind === "unary" && isKink(node) ? signOf(intervals(node.argument)) : 0;
    nonsmooth ||= hasCusp(node, intervals);
    // Equations alone prefer no direction. And a branch that is not chosen may be undefined, which no row may be.
    if (aim === "equations" || !(directions.isUnconditional(node) || facts.isDefined(node))) {
      nonsmooth ||= (isKink(node) && sign === 0) || node.kind === "curve" || JUMPS.has(operator!);
      return plain(node);
    }
    if (node.kind === "curve") return liftCurve(lifting, node);
    if (sign !== 0)
      return sign > 0 ? lifting.rewrite(childrenOf(node)[0]) : negate(lifting.rewrite(childrenOf(node)[0]));
    if (isKink(node)) return liftKink(node, operator === "min" ? LARGER : SMALLER);
    if (node.kind === "binary" && operator === "when") return liftBranch(lifting, node);
    if (!JUMPS.has(operator!)) return withinDomain(lifting, node);
    const [low, high] = intervals(node);
    // Where its argument is undefined, so is even a jump that can never be taken.
    if (low === high && facts.isDefined(node)) return constantLike(node, low);
    if (aim === "smooth" && facts.isDiscrete(node)) return plain(node);
    if (node.kind === "unary")
      return (operator === "floor" ? liftFloor(lifting, node) : liftStep(lifting, node)) ?? plain(node);
    const [a, b] = childrenOf(node);
    return lifting.replace(node, binary("sub", a, binary("mul", b, unary("floor", binary("div", a, b)))));
  }

  function liftKink(node: Extract<Expression, { operator: string }>, better: number): Expression {
    const direction = directions.of(node);
    if (direction === better) return epigraph(lifting, node, better);
    if (lifting.keepsAffine) return (node.kind !== "reduce" && kinkByChoice(lifting, node)) || plain(node);
    // A kink whose arguments no solver can move is never crossed.
    const isFixed = (child: Expression): boolean => affinity()(child) && facts.seemsConstant(child);
    if (facts.isDiscrete(node) || (direction === EITHER && childrenOf(node).every(isFixed))) return plain(node);
    nonsmooth ||= direction === EITHER;
    if (direction !== EITHER || node.kind === "reduce") return plain(node);
    nested ??= termsOfKinks(rows.map(({ value }) => value));
    return (nested.has(node) ? complementary : rounded)(lifting, node);
  }

  for (const row of rows) directions.prefer(row.value, row.equality ? EITHER : SMALLER, true);
  const all = rows.map(({ value, equality }) => ({ value: lifting.rewrite(value), equality })).concat(hiddenRows);
  const isAffine = affinity();
  return {
    rows: all,
    hidden,
    nonsmooth,
    affine: all.every(({ value }) => isAffine(value)),
    isTabulated: aim === "tables",
  };
}
