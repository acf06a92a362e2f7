/**
 * JavaScript cannot overload its operators. So this Babel plugin turns each into a call: `a * b` becomes `OPERATORS["*"](a, b)`.
 * Everything else stays as it is, and every line keeps its number.
 */

import type { NodePath, PluginObj, types } from "@babel/core";
import { GLOBALS } from "./globals.js";
import { OPERATORS } from "./operators.js";

type Expression = types.Expression;

/** The names by which the changed code finds operators.ts and globals.ts. */
export const NAMES = { operators: "$paretoboxOperators", globals: "$paretoboxGlobals" };

export function symbolicOperators({ types: t }: { types: typeof types }): PluginObj {
  /** The nodes that this has made, and must not change again. */
  const made = new WeakSet<object>();
  const memberOf = (object: string, name: string): Expression => {
    const member = t.memberExpression(t.identifier(object), t.stringLiteral(name), true);
    made.add(member);
    return member;
  };
  const call = (name: string, ...args: Expression[]): Expression =>
    t.callExpression(memberOf(NAMES.operators, name), args);
  const replace = (path: NodePath, node: Expression): void => {
    made.add(node);
    path.replaceWith(node);
  };
  const has = (path: NodePath, types: string[]): boolean => {
    let isFound = types.includes(path.type);
    path.traverse({
      Function: (inner) => inner.skip(),
      enter: (inner) => void (isFound ||= types.includes(inner.type)),
    });
    return isFound;
  };
  /** Branches become functions, unless they wait. Then their condition has to be known. */
  const branching = (
    path: NodePath,
    name: string,
    condition: NodePath<Expression>,
    branches: NodePath<Expression>[],
  ): void => {
    if (branches.some((branch) => has(branch, ["AwaitExpression", "YieldExpression"])))
      return void Object.assign(path.node, { [condition.key as string]: call("if", condition.node) });
    const hasEffects = branches.some((branch) => has(branch, ["AssignmentExpression", "UpdateExpression"]));
    const functions = branches.map(({ node }) => t.arrowFunctionExpression([], node));
    replace(path, call(name, condition.node, ...functions, t.booleanLiteral(hasEffects)));
  };
  /** `change` gives the new value from the old. The object and the key of the target are worked out once. */
  const assignment = (path: NodePath, target: Expression, change: (old: Expression) => Expression): Expression => {
    const steps: Expression[] = [];
    const once = (node: Expression): Expression => {
      if (t.isThisExpression(node) || t.isSuper(node)) return node;
      const name = path.scope.generateDeclaredUidIdentifier("part");
      steps.push(t.assignmentExpression("=", name, node));
      return name;
    };
    const place = t.isMemberExpression(target)
      ? t.memberExpression(
          once(target.object),
          target.computed ? once(target.property as Expression) : target.property,
          target.computed,
        )
      : target;
    const last = t.assignmentExpression("=", place as types.LVal, change(t.cloneNode(place)));
    return steps.length > 0 ? t.sequenceExpression([...steps, last]) : last;
  };
  const tested =
    (name: string) =>
    (path: NodePath<types.IfStatement | types.While | types.ForStatement | types.DoWhileStatement>): void => {
      const { test } = path.node;
      if (test && !made.has(test)) made.add((path.node.test = t.inherits(call(name, test), test)));
    };

  const visitor: PluginObj["visitor"] = {
    BinaryExpression: {
      exit(path) {
        const { operator, left, right } = path.node;
        if (Object.hasOwn(OPERATORS, operator)) replace(path, call(operator, left as Expression, right));
      },
    },
    UnaryExpression: {
      exit(path) {
        const { operator, argument } = path.node;
        const isUndeclared = t.isIdentifier(argument) && !path.scope.hasBinding(argument.name, true);
        if (operator === "typeof" && !isUndeclared) replace(path, call("type", argument));
        else if ("+-!".includes(operator) && !t.isLiteral(argument)) replace(path, call(`unary ${operator}`, argument));
      },
    },
    ConditionalExpression: {
      exit: (path) => branching(path, "?", path.get("test"), [path.get("consequent"), path.get("alternate")]),
    },
    LogicalExpression: {
      exit(path) {
        if (path.node.operator !== "??") branching(path, path.node.operator, path.get("left"), [path.get("right")]);
      },
    },
    AssignmentExpression(path) {
      const { operator, left, right } = path.node;
      const name = operator.slice(0, -1) as "+";
      if (!Object.hasOwn(OPERATORS, name)) return;
      const combine = (
        name.length === 2 && name !== ("**" as string) ? t.logicalExpression : t.binaryExpression
      ) as typeof t.binaryExpression;
      path.replaceWith(assignment(path, left as Expression, (old) => combine(name, old, right)));
    },
    UpdateExpression(path) {
      const { operator, argument, prefix } = path.node;
      const step = t.numericLiteral(1);
      const updated = assignment(path, argument, (old) => t.binaryExpression(operator[0] as "+", old, step));
      path.replaceWith(
        prefix ? updated : t.binaryExpression(operator === "++" ? "-" : "+", updated, t.cloneNode(step)),
      );
    },
    MemberExpression: {
      exit(path) {
        const { node, parentPath, key } = path;
        const isRead = !(
          key === "callee" ||
          key === "tag" ||
          (key === "left" && !parentPath.isBinary()) ||
          parentPath.isUnaryExpression({ operator: "delete" }) ||
          parentPath.isPattern() ||
          parentPath.isRestElement() ||
          (key === "value" && parentPath.parentPath?.isPattern())
        );
        if (node.computed && isRead && !made.has(node) && !t.isLiteral(node.property) && !t.isSuper(node.object))
          replace(path, call("get", node.object, node.property as Expression));
      },
    },
    Identifier(path) {
      const { name } = path.node;
      if (
        !Object.hasOwn(GLOBALS, name) ||
        !path.isReferencedIdentifier() ||
        (path as NodePath).scope.hasBinding(name, true)
      )
        return;
      if (t.isObjectProperty((path as NodePath).parent))
        ((path as NodePath).parent as types.ObjectProperty).shorthand = false;
      (path as NodePath).replaceWith(memberOf(NAMES.globals, name));
    },
    IfStatement: tested("if"),
    WhileStatement: tested("loop"),
    DoWhileStatement: tested("loop"),
    ForStatement: tested("loop"),
    SwitchStatement({ node }) {
      if (!made.has(node.discriminant))
        made.add((node.discriminant = t.inherits(call("switch", node.discriminant), node.discriminant)));
    },
  };
  // By then the types are gone.
  return { visitor: { Program: { exit: (program, state) => program.traverse(visitor, state) } } };
}
