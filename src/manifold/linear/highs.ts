/** HiGHS (Huangfu and Hall, 2018), which each thread loads once, and only for a problem that needs it. */

import { createRequire } from "node:module";
import type { CallbackData, Highs, Model, ModelData, OptionValue } from "highs";

import type { Status } from "../status.js";

let loading: Promise<Highs> | undefined;
let highs: Highs | undefined;

/** Loading cannot be done within a task. So the first task to need HiGHS ends with this, and is run again. */
export class HighsNeeded {}

export async function loadHighs(): Promise<void> {
  // As CommonJS it spares the command Node's loader of ES modules.
  const load = createRequire(import.meta.url)("highs") as (options: object) => Promise<Highs>;
  // An event loop that runs empty does not go on until V8's compiler threads are idle, and HiGHS keeps those busy for long.
  const keepAlive = setInterval(() => {}, 1000);
  highs = await (loading ??= load({ printErr: () => {} })).finally(() => clearInterval(keepAlive));
}

/** The error to pass on, if HiGHS may have thrown this one. It aborts when its heap is full, and has to be loaded again. */
export function explainHighsError(error: unknown): unknown {
  const isOfHeap = error instanceof Error && /^(Aborted\(|Unable to allocate WebAssembly memory)/.test(error.message);
  if (!highs || !isOfHeap) return error;
  highs = loading = undefined;
  return new Error(
    "HiGHS, which solves the linear programs, has run out of memory: its heap is limited to 2 GiB, whatever the machine has. " +
      "Make the model smaller, as by fewer time steps or fewer discrete variables.",
  );
}

export type HighsOptions = Record<string, OptionValue>;

/** Its memory is freed only by `dispose`. */
export function createModel(data: ModelData, options: HighsOptions): Model {
  if (!highs) throw new HighsNeeded();
  const model = highs.createModel();
  // By default HiGHS drops entries below 1e-9. This is the least that it allows.
  model.options.set({ output_flag: false, small_matrix_value: 1e-12, ...options });
  model.passModel(data);
  return model;
}

export function withModel<T>(data: ModelData, options: HighsOptions, use: (model: Model) => T): T {
  const model = createModel(data, options);
  try {
    return use(model);
  } finally {
    model.dispose();
  }
}

/** For a mixed-integer program. Each is told how many nodes have been searched. */
export interface TreeWatch {
  onSolution(values: Float64Array, nodes: number): void;
  isEnough(nodes: number): boolean;
}

/** `check` is called at every iteration or node, and may throw to end the solve. A limit on either gives `stalled`. */
export function run(model: Model, check: () => void, watch?: TreeWatch): Status {
  const { callbackType, modelStatus } = highs!.constants;
  const thrown: unknown[] = [];
  const poll = (event: { data: CallbackData; interrupt(): void }): undefined => {
    try {
      check();
      if (watch?.isEnough(Number(event.data.mip_node_count))) event.interrupt();
    } catch (error) {
      thrown.push(error);
      event.interrupt();
    }
  };
  const report = ({ data }: { data: CallbackData }): undefined =>
    void watch!.onSolution(data.mip_solution!, Number(data.mip_node_count));
  try {
    model.run({
      [callbackType.simplexInterrupt]: poll,
      [callbackType.mipInterrupt]: poll,
      ...(watch && { [callbackType.mipImprovingSolution]: report }),
    });
  } catch (error) {
    // A numerical failure shows in the model's status too.
    if (!(error instanceof highs!.errors.HighsError)) throw error;
  }
  if (thrown.length > 0) throw thrown[0];
  const status = model.getModelStatus();
  if (status === modelStatus.optimal) return "converged";
  if (status === modelStatus.infeasible) return "infeasible";
  if (status === modelStatus.solutionLimit || status === modelStatus.iterationLimit) return "stalled";
  return status === modelStatus.unbounded || (watch && status === modelStatus.unboundedOrInfeasible)
    ? "unbounded"
    : "failed";
}
