/** A model whose answers do not repeat has state, chance, or files that its copies share. One or two more calls can show that. */

import { describeInput } from "../../../problem/signature.js";
import type { RunView } from "../../driver/driver.js";
import { CALL, shapeOf, unpackCalls } from "../../model/calls.js";
import type { Observation } from "./learning/observations.js";

/** Answers that differ by less than this share of an output's range differ by rounding, as a threaded sum does. */
const SAME = 1e-9;

/** Evaluates some of these again, each alone. Returns a warning if the model now says otherwise. */
export async function repeatWarnings(run: RunView, evaluated: Observation[]): Promise<string[]> {
  const { problem, program, inputs } = run;
  const { code, outputs: names } = problem.model!;
  const worked = evaluated.filter(({ outputs }) => outputs);
  if (code.kind === "external" || inputs.earlier.length > 0) return [];
  // A design that has got another's files has that one's outputs too.
  const twins = worked.filter((one) =>
    worked.some((other) => other !== one && other.outputs!.join() === one.outputs!.join()),
  );
  const suspects = [...new Set([...twins, ...worked])].slice(0, code.kind === "command" ? 2 : 1);
  for (const { x, outputs } of suspects) {
    const [{ calls }] = await run.ask(CALL, [{ job: "evaluate", x, isRepeat: true }]);
    const [{ numbers }] = unpackCalls(shapeOf(program), calls);
    const rangeOf = (o: number): number => Math.max(...worked.map((each) => Math.abs(each.outputs![o] - outputs![o])));
    const o =
      numbers?.findIndex(
        (value, at) => Math.abs(value - outputs![at]) > SAME * Math.max(rangeOf(at), Math.abs(value)),
      ) ?? -1;
    if (o < 0) continue;
    const cure =
      code.kind === "command" && !code.files
        ? "If copies of the command share files, give the model a `folder`, and solve again. "
        : "";
    return [
      `The model's answers do not repeat. At ${describeInput(problem.blocks, x)}, ${names[o]} was ${outputs![o]}, and then ${numbers![o]}. ` +
        `${cure}If it draws random numbers, fix their seed.`,
    ];
  }
  return [];
}
