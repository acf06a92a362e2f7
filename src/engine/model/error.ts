/** The user's model cannot be worked with. `message` is complete and ready to print. */
export class ModelError extends Error {
  override readonly name = "ModelError";

  constructor(
    readonly summary: string,
    /** The model's own message, and the end of a command's standard error. */
    readonly reason: string,
    /** The variables by name, such as `span = 5, chord = 0.5`. */
    readonly input: string,
  ) {
    super(`${summary}\nAt ${input}:\n${reason}`);
  }
}
