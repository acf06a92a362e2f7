import { exampleText, listExamples } from "../problem/examples.js";
import { aligned, type Command } from "./command.js";

export const command: Command = {
  operands: "[NAME]",
  flags: {},
  examples: ["paretobox examples", "paretobox examples welded-beam > beam.yaml"],
  async run({ operands: [name] }) {
    if (name !== undefined) {
      const text = exampleText(name);
      return { value: { name, text }, text };
    }
    const examples = listExamples();
    const list = aligned(examples.map((example) => [example.name, example.description]));
    return {
      value: examples,
      text: `${list}\n\nSolve one with paretobox solve NAME, or print it with paretobox examples NAME.`,
    };
  },
};
