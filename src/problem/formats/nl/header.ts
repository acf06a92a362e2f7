/** The ten lines of counts that start an .nl file, which are text in a binary file too. */

import { type Place, placeInText, ProblemError } from "../../error.js";
import { damaged, placingErrors, unsupported } from "../flat-model.js";
import { checkCount } from "../graph.js";

export interface Header {
  variables: number;
  constraints: number;
  objectives: number;
  logicalConstraints: number;
  /** The numbers after its first letter, which a solution has to repeat. */
  options: string[];
  /** The length of the longest name, which is 0 if the tool wrote no file of names. */
  longestNames: { row: number; col: number };
  nonlinearConstraints: number;
  definedVariables: number;
  /** Entries of all J segments, and of all G segments. */
  entries: { J: number; G: number };
  /** Ranges of variables, each from its first up to its end. */
  integers: [number, number][];
  binaries: [number, number];
  isLittleEndian: boolean;
  hasShortOpcodes: boolean;
  /** Where the line end of the last line is. */
  end: number;
}

export const NO_COMPLEMENTARITY = "Write it as x >= 0, y >= 0 and x * y <= 0, or with a binary variable.";
const BIG_ENDIAN = 2;

/** `text` holds at least the header. */
export function readHeader(text: string, file: string): Header {
  let [start, end] = [0, text.indexOf("\n")];
  const place = (): Place => ({ file, ...placeInText(text, start, start) });
  const counts = (least: number): number[] => {
    [start, end] = [end + 1, text.indexOf("\n", end + 1)];
    if (end < 0 || start === 0) throw damaged("The file ends within its header.");
    const words = text
      .slice(start, end)
      .split("#", 1)[0]
      .trim()
      .split(/\s+/, 2 * least + 4);
    if (words.length >= least && words.every((word) => /^\d{1,15}$/.test(word))) return words.map(Number);
    throw damaged(`Expected at least ${least} counts on this line of the header.`);
  };
  return placingErrors(place, () => {
    if (!/^[gbz][\d\s]/i.test(text)) {
      const suggestion = /^h\d/i.test(text)
        ? "Write it as text, with write gNAME."
        : "Check that this is the right file.";
      throw new ProblemError('An .nl file starts with "g" for text, or "b" for binary.', { suggestion });
    }
    const [variables, constraints, objectives, , , logicalConstraints = 0] = counts(3);
    checkCount("variables", variables);
    checkCount("constraints", constraints + objectives + logicalConstraints);
    const [nonlinearConstraints, , linearPairs = 0, nonlinearPairs = 0] = counts(2);
    if (linearPairs + nonlinearPairs > 0) throw unsupported("a complementarity constraint", NO_COMPLEMENTARITY);
    counts(2);
    // Older files lack the last counts of these lines.
    const [inConstraints, inObjectives, inBoth = 0] = counts(2);
    const [, , arithmetic] = counts(2);
    const [binary, integer, ...nonlinear] = counts(2);
    // Nonlinear variables come first: those in both, in constraints alone, in objectives alone. Integers end each run.
    const lastNonlinear = inObjectives > inConstraints ? inObjectives : inConstraints + inObjectives - inBoth;
    const integers = [inBoth, inConstraints, lastNonlinear, variables].map((last, k): [number, number] => [
      last - (k < 3 ? (nonlinear[k] ?? 0) : binary + integer),
      last,
    ]);
    if (integers.some(([first, last]) => first < last && (first < 0 || last > variables))) {
      throw damaged("These counts of integer variables do not fit the counts above them.");
    }
    const [J, G] = counts(2);
    const [row, col] = counts(2);
    return {
      variables,
      constraints,
      objectives,
      logicalConstraints,
      options: text.slice(1, text.indexOf("\n")).split("#", 1)[0].trim().split(/\s+/),
      longestNames: { row, col },
      nonlinearConstraints,
      definedVariables: counts(5).reduce((sum, count) => sum + count),
      entries: { J, G },
      integers,
      binaries: [variables - integer - binary, variables - integer],
      isLittleEndian: arithmetic !== BIG_ENDIAN,
      hasShortOpcodes: /^z/i.test(text),
      end,
    };
  });
}
