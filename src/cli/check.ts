import { check, type Checked, type CheckOptions } from "../api/check.js";
import type { GradientCheck } from "../api/gradients.js";
import { rounded } from "../engine/results/messages.js";
import { METHOD_OPTIONS } from "../engine/options.js";
import { counted } from "../problem/text/words.js";
import { aligned, type Command, EXIT, optionFlags, parseSet, SENSE_FLAGS, SET_FLAG } from "./command.js";

const MOST_MISMATCHES = 10;

const CORRECTORS = {
  auto: "Newton steps, and a globalised solver where they fail",
  "gauss-newton": "Gauss-Newton",
  chord: "the chord method",
  "nelder-mead": "Nelder-Mead",
};

const SIMPLEX = "the simplex method of HiGHS, which a tiny problem loads only if Newton steps fail";

export const command: Command<Omit<CheckOptions, "set"> & { set?: string[] }> = {
  operands: "PROBLEM",
  flags: {
    set: SET_FLAG,
    ...SENSE_FLAGS,
    ...optionFlags([...METHOD_OPTIONS, "threads"]),
  },
  examples: ["paretobox check beam.yaml", "paretobox check paper-1 --set n=100000"],
  async run({ operands: [problem], flags }) {
    const checked = await check(problem, { ...flags, set: parseSet(flags.set) });
    const { gradients, warnings } = checked;
    const status = gradients?.mismatches.length ? EXIT.badInput : EXIT.done;
    const text = aligned([
      ...describeProblem(checked),
      ...describeMethods(checked),
      ...describeCourse(checked),
      ...describeGradients(gradients),
    ]);
    return { value: checked, text, warnings, status };
  },
};

function sentence(...parts: (string | false | 0 | undefined)[]): string {
  return parts.filter(Boolean).join(", ") || "none";
}

function describeProblem({ problem, objectives, variables, constraints, dimension, ...shape }: Checked): string[][] {
  const { count, fixed, unbounded } = variables;
  const { equalities, inequalities } = constraints;
  const set = objectives.length === 0 ? "a zero set" : "a Pareto front";
  return [
    ["Problem", `${problem}: ${set} of dimension ${dimension}, where it is regular`],
    ["Objectives", sentence(...objectives.map(({ name, sense }) => `${sense} ${name}`))],
    [
      "Variables",
      sentence(String(count), fixed && `${fixed} of them fixed`, unbounded && `${unbounded} of them unbounded`),
    ],
    [
      "Constraints",
      sentence(
        equalities && counted(equalities, "equality", "equalities"),
        inequalities && counted(inequalities, "inequality", "inequalities"),
      ),
    ],
    [
      "Structure",
      sentence(
        objectives.length === 0 ? "equations" : shape.linear ? "linear" : shape.convex ? "convex" : "not proved convex",
        shape.addedVariables && `${counted(shape.addedVariables, "variable")} added for kinks and edges of domains`,
        shape.rough && "not differentiable everywhere",
      ),
    ],
    ...(shape.choices ? [["Choices", describeChoices(shape.choices)]] : []),
  ];
}

function describeChoices({ variables, added, combinations, method }: NonNullable<Checked["choices"]>): string {
  return sentence(
    variables && counted(variables, "discrete variable"),
    added && `${added} added for jumps and tables`,
    combinations !== null &&
      (combinations < 1e9 ? counted(combinations, "combination") : `${combinations.toExponential(0)} combinations`),
    { enumeration: "each of which is tried", "branch-and-bound": "by branch and bound", search: "by a search" }[method],
  );
}

function describeMethods({ options, derivatives, linearAlgebra, convex, linear, givenStarts }: Checked): string[][] {
  const { space, cells, depth, keep, prune, corrector = "auto", tolerance, starts, threads } = options;
  const { method, unknowns, border, bandwidth, factorEntries } = linearAlgebra;
  const search = convex ? "each objective's optimum" : "a search until more find nothing new";
  return [
    ["Derivatives", derivatives === "exact" ? "exact, first and second" : `${derivatives}, and quasi-Newton Hessians`],
    [
      "Linear algebra",
      sentence(
        method === "banded" ? `banded, of bandwidth ${bandwidth}` : method,
        method !== "dense" && border > 0 && `with a dense border of ${border}`,
        counted(unknowns, "unknown"),
        `${counted(factorEntries, "entry", "entries")} in the factor`,
      ),
    ],
    [
      "Boxes",
      sentence(
        `in ${space} space`,
        depth === undefined ? `${cells} cells along each axis` : `at depth ${depth}`,
        keep === "kkt" && "keeping every KKT point",
        prune && "pruned by the archive",
      ),
    ],
    [
      "Corrector",
      `${linear && corrector === "auto" ? SIMPLEX : CORRECTORS[corrector]}; tolerance ${tolerance ?? "as the model's noise allows"}`,
    ],
    [
      "Starts",
      sentence(
        givenStarts && `${givenStarts} given`,
        starts === undefined ? search : starts && `${starts} searched for`,
      ),
    ],
    ["Threads", String(threads)],
  ];
}

function describeCourse({ course: { name, stages } }: Checked): string[][] {
  return [["Course", `${name}:`], ...stages.map((stage) => ["", `  ${stage}`])];
}

function describeGradients(gradients?: GradientCheck): string[][] {
  if (!gradients) return [];
  const { compared, mismatches } = gradients;
  if (mismatches.length === 0)
    return [["Gradients", `agree with finite differences, in ${counted(compared, "comparison")}`]];
  const lines = mismatches
    .slice(0, MOST_MISMATCHES)
    .map(
      ({ output, variable, given, measured, at }) =>
        `${output} by ${variable} is given as ${rounded(given)} but measures ${rounded(measured)}, at ${at.slice(0, 200)}`,
    );
  const headline = `DO NOT agree with finite differences in ${counted(mismatches.length, "entry", "entries")}. Correct them, or leave them out.`;
  return [["Gradients", headline], ...lines.map((line) => ["", line])];
}
