/** `symbolic: true`: runs a model's own `evaluate` on symbolic numbers, and keeps the formulas that it writes. */

import { readText } from "../documents/decode.js";
import { type Place, placeInText, ProblemError, quote } from "../error.js";
import { Graph, type Scalar } from "../formats/graph.js";
import { splitDefinition } from "../module.js";
import { nest } from "../parameter.js";
import { type ModelFunctions, outputBlocks, type Problem, type VariableBlock } from "../problem.js";
import { compare } from "./compare.js";
import { INLINE, SymbolicModules } from "./modules.js";
import { formulaOf, isSymbolic, NEEDS_VALUE, Refusal, Symbolic } from "./numbers.js";
import { type Traced, tracedOf } from "./traced.js";

/** A discrete variable with more values than this cannot be an index. */
const MOST_CASES = 1000;
const AS_BLACK_BOX = "Without symbolic: true, the code runs as it is.";

/** `problem` has the model as a black box, and `real` are its functions. */
export async function trace(problem: Problem, real: ModelFunctions, mostOperations?: number): Promise<Traced> {
  const { code, parameters, outputs } = problem.model!;
  const path = code.kind === "module" ? code.path : undefined;
  const [graph, modules] = [new Graph(mostOperations), new SymbolicModules(path ?? process.cwd())];
  const discrete = problem.blocks.flatMap(({ size = 1, type }) => new Array<boolean>(size).fill(Boolean(type)));
  const variables = problem.blocks.map((block) => [block.name, symbolicOf(block, problem, graph)]);
  const { stackTraceLimit } = Error;
  let formulas: Scalar[][];
  try {
    Error.stackTraceLimit = Infinity;
    const evaluate = path
      ? splitDefinition(defaultOf(await modules.import(path)), path).functions!.evaluate
      : (modules.ofFunction(real.text!) as ModelFunctions["evaluate"]);
    const answer = await evaluate({ ...structuredClone(parameters), ...Object.fromEntries(variables) });
    formulas = outputBlocks(outputs).map(({ name, size }) => formulasIn(answer, name, size));
  } catch (error) {
    throw explained(error, modules, path);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
  const traced = tracedOf(graph, discrete, formulas);
  await compare(problem, traced, real);
  return traced;
}

function defaultOf(exports: unknown): unknown {
  return (exports as { default?: unknown }).default ?? exports;
}

function symbolicOf(
  { offset, size, shape, type, values, labels }: VariableBlock,
  { lower, upper }: Problem,
  graph: Graph,
): unknown {
  const elements = Array.from({ length: size ?? 1 }, (_, i) => {
    const [j, variable] = [offset + i, graph.variable(offset + i)];
    const made = new Symbolic(graph, labels ? undefined : variable);
    if (!type || !(values || upper[j] - lower[j] < MOST_CASES)) return made;
    const at = values ? [...values] : Array.from({ length: upper[j] - lower[j] + 1 }, (_, step) => lower[j] + step);
    made.cases = { variable, at, values: labels ? at.map((position) => labels[position - 1]) : at };
    return made;
  });
  const places = Float64Array.from(elements.keys());
  return nest({ shape: shape ?? (size === undefined ? [] : [size]), values: places }, (i) => elements[i]);
}

function formulasIn(answer: unknown, name: string, size?: number): Scalar[] {
  const value = (answer as Record<string, unknown> | undefined)?.[name];
  const isList = typeof value === "object" && value !== null && (value as ArrayLike<unknown>).length === size;
  const entries = size === undefined ? [value] : isList ? Array.from(value as ArrayLike<unknown>) : [undefined];
  if (entries.every((entry) => isSymbolic(entry) || Number.isFinite(entry))) return entries.map(formulaOf);
  throw new Refusal(
    `The output ${quote(name)} is not ${size === undefined ? "a finite number" : `a list of ${size} finite numbers`}.`,
    "Check what `evaluate` returns.",
  );
}

function explained(error: unknown, { loaded }: SymbolicModules, path?: string): unknown {
  if (!(error instanceof Error)) return error;
  const place = placeOf(error, [...loaded.keys()]) ?? { file: path };
  if (!path && error instanceof ReferenceError) {
    const suggestion =
      "An inline function is compiled from its own text alone. Put what it needs inside it, or under `parameters`; or move the problem to a module, and solve that file.";
    return new ProblemError(`This model cannot be compiled: ${error.message}.`, { ...place, suggestion });
  }
  const isOurs = error instanceof Refusal || error instanceof ProblemError;
  const [reason, advice] = isOurs
    ? [error instanceof ProblemError ? error.reason : error.message, error.suggestion]
    : [`It threw ${error}.`, NEEDS_VALUE[1]];
  return new ProblemError(`This model cannot be compiled. ${reason}`, {
    ...place,
    suggestion: `${advice ?? ""} ${AS_BLACK_BOX}`.trim(),
    cause: error,
  });
}

/** The innermost line of the user's own files. The transform keeps lines, but not columns. */
function placeOf({ stack = "" }: Error, files: string[]): Place | undefined {
  for (const frame of stack.split("\n")) {
    const [, name, number] = /(?:\(|at (?:async )?)([^()]*(?:\([^()]*\)[^()]*)*):(\d+):\d+\)?$/.exec(frame) ?? [];
    if (!files.includes(name)) continue;
    if (name === INLINE) return { path: `line ${number} of evaluate` };
    const lines = readText(name).split("\n");
    const start = lines.slice(0, Number(number) - 1).join("\n").length + Number(Number(number) > 1);
    const line = lines[Number(number) - 1] ?? "";
    return {
      file: name,
      ...placeInText(lines.join("\n"), start + line.length - line.trimStart().length, start + line.trimEnd().length),
    };
  }
}
