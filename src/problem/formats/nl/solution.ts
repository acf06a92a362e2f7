/** What the AMPL solver protocol needs of an .nl file, and the .sol file that answers it (Gay, "Hooking Your Solver to AMPL", 1997). */

import { createHash } from "node:crypto";
import type { ProblemSource } from "../../problem.js";
import { checkNames } from "../build.js";
import type { Scalar } from "../graph.js";
import { readFlat } from "../imported.js";
import { headerOf } from "./read.js";

/** AMPL's solve_result_num. Each hundred has one meaning. */
export const RESULTS = {
  proved: 0,
  found: 1,
  doubtful: 100,
  infeasible: 200,
  noPoint: 201,
  unbounded: 300,
  stopped: 400,
  failed: 500,
} as const;

export interface Answer {
  message: string;
  result: keyof typeof RESULTS;
  design?: {
    variables: Record<string, number | string>;
    /** For each of our constraints that binds: how much 1 more of room improves `objective`. */
    prices: Map<string, number>;
    objective: { name: string; sign: number };
  };
}

/** With this for its second option, a header has a tolerance after its options. */
const HAS_TOLERANCE = "3";

export function isNl({ format }: ProblemSource): boolean {
  return format === "nl" || format === "nl-binary";
}

export function solutionText(source: ProblemSource, { message, result, design }: Answer): string {
  const model = readFlat(source, source.name);
  checkNames(model);
  const header = headerOf(source.format === "nl" ? source.text : Buffer.from(source.text, "base64"), source.name);
  const [written, ...rest] = header.options;
  const count = Math.min(Number(written) || 0, rest.length);
  const tolerance = rest[1] === HAS_TOLERANCE ? [rest[count] ?? 0] : [];
  // A dual value is the slope of the objective in the row's bound.
  const duals = model.rows.slice(0, design ? header.constraints : 0).map(({ name, upper }) => {
    const price = (suffix: string): number => design!.prices.get(name + suffix) ?? 0;
    return (
      design!.objective.sign * (price(".lower") - price(".upper") + (upper < Infinity ? -price("") : price(""))) + 0
    );
  });
  const values = design ? model.variables.map(({ name }) => design.variables[name]) : [];
  const objective = Math.max(
    0,
    model.objectives.findIndex(({ name }) => name === design?.objective.name),
  );
  return [
    // An empty line ends the message.
    ...message.split("\n").filter((line) => line.trim() !== "" && line.trim() !== "Options"),
    ...["", "Options", count + 2 * tolerance.length, ...rest.slice(0, count)],
    ...[header.constraints, duals.length, header.variables, values.length, ...tolerance],
    ...duals,
    ...values,
    `objno ${objective} ${RESULTS[result]}\n`,
  ].join("\n");
}

/** The same for two files that differ only in their comments and first guesses, which a tool changes with each answer. */
export function modelDigest(source: ProblemSource): string {
  const { graph, variables, rows, objectives, sets } = readFlat(source, source.name);
  const hash = createHash("sha256");
  const add = (...fields: unknown[]): void => void hash.update(`${fields.join(" ")}\n`);
  const idOf = (scalar: Scalar): string | number => (typeof scalar === "number" ? scalar : `#${scalar.id}`);
  for (const { operator, args, weights, value } of graph.nodes) add(operator, args.map(idOf), weights, value);
  for (const { name, lower, upper, isInteger } of variables) add(name, lower, upper, isInteger);
  for (const { name, body, lower, upper, only } of rows)
    add(name, idOf(body), lower, upper, only?.variable.name, only?.value);
  for (const { name, sign, value } of objectives) add(name, sign, idOf(value));
  for (const { width, members } of sets)
    add(
      width,
      members.map(({ variable, weight }) => [variable.name, weight]),
    );
  return hash.digest("hex");
}
