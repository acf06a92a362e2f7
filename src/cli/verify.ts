import { type Verification, verify } from "../analysis/verify/verify.js";
import { counted, grouped } from "../problem/text/words.js";
import { type Command, EXIT } from "./command.js";

const MOST_SHOWN = 20;

export const command: Command = {
  operands: "RUN",
  flags: {},
  examples: ["paretobox verify runs/beam"],
  async run({ operands: [run] }) {
    const verification = await verify(run);
    return {
      value: verification,
      text: describe(verification),
      status: verification.passed ? EXIT.done : EXIT.refuted,
    };
  },
};

function describe({ passed, rows, violation, gap, failures, unchecked }: Verification): string {
  const shown = failures.slice(0, MOST_SHOWN).map(({ row, cause }) => `  ${row ? `Row ${row}: ` : ""}${cause}`);
  const more =
    failures.length > MOST_SHOWN ? [`  and ${grouped(failures.length - MOST_SHOWN)} more, which --json lists`] : [];
  const holds = [
    `Passed: ${counted(rows, "row")}, checked for values, bounds, feasibility and dominance.`,
    violation > 0 ? `No constraint is missed by more than ${violation.toExponential(1)} of its size.` : "",
    gap === undefined ? "" : `No design is ahead of the rows by more than ${Number(gap.toPrecision(2))} cells.`,
  ];
  return [
    ...(passed
      ? [holds.filter(Boolean).join(" ")]
      : [`Failed: ${counted(failures.length, "fault")} in ${counted(rows, "row")}.`, ...shown, ...more]),
    ...(unchecked.length > 0 ? ["Not checked:", ...unchecked.map((text) => `  ${text}`)] : []),
  ].join("\n");
}
