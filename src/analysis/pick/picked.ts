/** A variable with labels has its label for a value. For those, call `pick<number | string>`. */
export interface Picked<Value extends number | string = number> {
  /** False if the limits cannot be met. The design is then the one that comes nearest. */
  met: boolean;
  objectives: Record<string, number>;
  senses: Record<string, "minimize" | "maximize">;
  /** What `best` has named, if that is no objective. */
  best?: { name: string; sense: "minimize" | "maximize"; value: number };
  variables: Record<string, Value>;
  /** Of the objectives and variables that have one. Absent if none has. */
  units?: Record<string, string>;
  /** At the design, making `give` worse by 1 makes `gain` better by `rate`. Only the trades that exist are listed. */
  tradeOffs: { give: string; gain: string; rate: number }[];
  /** For each active constraint or limit: loosening it by 1 makes `objective` better by `price`, the others held. */
  prices: { constraint: string; objective: string; price: number }[];
  /** The limits that are missed, by how much, and where one ends in a plain number, the nearest that can be met. */
  unmet: { limit: string; excess: number; nearest?: string }[];
  warnings: string[];
}
