/** One run of the method, from a checked problem to its points, in memory. */

import { compile, type Program } from "../autodiff/program.js";
import { PointStore } from "../cover/storage/point-store.js";
import { effortFor } from "../manifold/effort.js";
import { recordLayout } from "../manifold/record.js";
import { ProblemError } from "../problem/error.js";
import type { Problem } from "../problem/problem.js";
import { explainFailure } from "./courses/conflict.js";
import { courseFor } from "./courses/courses.js";
import { Driver, type GivenStarts, type Lately } from "./driver/driver.js";
import type { Call } from "./model/calls.js";
import type { ModelMemory } from "./model/host.js";
import type { Options } from "./options.js";
import { checkCells, settingsOf, planFor, type Posed } from "./plan.js";
import { NoSolution } from "./results/causes.js";
import { conclude, type Conclusion } from "./results/conclusion.js";
import { Control, Stopped } from "./scheduling/control.js";
import { Waves } from "./scheduling/waves.js";
import type { TaskSettings, Dispatcher, SavedResult } from "./tasks/task.js";
import type { Pool } from "./threads/pool.js";
import { Threads } from "./threads/threads.js";
import { availableCores } from "../machine.js";

/** A run ends by looking through all calls of its model, which takes about this long for each variable of each. */
const CLOSING_SECONDS = 1e-7;

/**
 * Raise this with any change that could alter a result or the course of a run. Saved results are replayed
 * only by the same version of the method; another starts from their points.
 */
export const METHOD_VERSION = 7;

export interface Progress {
  /** What the run is doing, in words. */
  stage: string;
  /** Boxes found so far on the present grid. */
  boxes: number;
  evaluations: number;
  seconds: number;
  /** Of a linear problem: the iterations of HiGHS so far, those of programs under way included. */
  iterations?: number;
  /** For each objective, its least and its greatest value on the front so far, once the ends have been sought. */
  ranges?: Record<string, [least: number, greatest: number]>;
  /** While surrogates search a model: on average, the front is this share of its extent ahead of that so many evaluations ago. */
  improvement?: Lately;
}

export interface Request {
  problem: Problem;
  options: Options;
  pool: Pool;
  given?: GivenStarts;
  /** Calls of the model from earlier work. They are read once the dispatcher has been made. */
  earlier?: Call[];
  /** The cells of further grids, each made from the finished one before it. */
  refinements?: number[];
  /** For the first grid and each further one, the proof's multiple of its budget. Default: 1 under `prove`, else 0. */
  proofEfforts?: number[];
  /** Results of an earlier, equal request. Throws Diverged if they turn out not to be. */
  saved?: SavedResult[];
  onResult?: (saved: SavedResult) => void;
  isSaved?: boolean;
  onProgress?: (progress: Progress) => void;
  signal?: AbortSignal;
  /** Another place to send tasks than this machine's threads. */
  dispatcher?: (program: Program, method: TaskSettings, control: Control) => Promise<Dispatcher>;
}

export interface Solution extends Conclusion {
  driver: Driver;
  /** The cells of the last grid asked for. */
  cells: number;
  threads: number;
  batches: number;
}

const PROGRESS_MILLISECONDS = 100;
/** With this many variables and constraints a run lasts for seconds, so workers load while it is compiled. */
const LASTING_SIZE = 10_000;

export function prepare(problem: Problem, options: Options): Posed {
  const program = compile(problem);
  return { problem, program, plan: planFor(problem, program, options), effort: effortFor(program) };
}

/** Refuses what the model's kind does not allow, and returns the number of threads. */
export function threadsFor({ model }: Problem, options: Options, available: number): number {
  if (model?.code.kind === "command" && !options.allowCommand && !options.queue) {
    throw new ProblemError(
      `This problem runs the command "${model.code.command.join(" ")}". If you trust it, allow that with --allow-command.`,
    );
  }
  if (model?.code.kind === "external" && options.queue)
    throw new ProblemError("An external model has no code for a queue's workers to run.", {
      suggestion: "Leave out --queue.",
    });
  if (model?.code.kind !== "inline") return Math.min(options.threads ?? available, available);
  if ((options.threads ?? 1) > 1 || options.queue) {
    throw new ProblemError(
      "A model given as an inline function runs on the calling thread only. For more threads, move the problem to a module " +
        "(export default defineProblem({ ... })) and give its path.",
    );
  }
  return 1;
}

export async function threadsDispatcher(
  problem: Problem,
  program: Program,
  method: TaskSettings,
  control: Control,
  pool: Pool,
  threads: number,
  memory?: ModelMemory,
  batch = 1,
): Promise<Dispatcher> {
  if (!problem.model) return new Threads(program, method, control, pool, threads);
  const [{ createModelHost }, { ModelDispatcher, solversFor }] = await Promise.all([
    import("./model/host.js"),
    import("./model/dispatcher.js"),
  ]);
  // Calls that need no thread of ours are under way a batch at a time.
  const lanes = ["inline", "external"].includes(problem.model.code.kind) ? batch : threads;
  let closingSeconds = 0;
  const onCall: ModelMemory["onCall"] = (call) => {
    memory?.onCall?.(call);
    control.leaveTime((closingSeconds += CLOSING_SECONDS * call.x.length));
  };
  const host = createModelHost(problem, lanes, { ...memory, onCall }, control.handOverEvaluations());
  const solvers = solversFor(program, threads);
  pool.start(solvers).catch(() => {});
  return new ModelDispatcher(new Threads(program, method, control, pool, solvers, host), host, control);
}

export async function runEngine(request: Request): Promise<Solution> {
  const { problem, options, pool, signal, refinements = [] } = request;
  const threads = threadsFor(problem, options, pool.threads);
  const startWorkers = (): void => {
    if (threads > 1 && !options.queue && !problem.model) pool.start().catch(() => {});
  };
  const size = problem.constraints.reduce((count, { value }) => count + value.count, problem.lower.length);
  if (options.threads !== undefined || size >= LASTING_SIZE) startWorkers();
  const control = Control.create(options.maxSeconds, options.maxEvaluations);
  const posed = prepare(problem, options);
  const { program, plan } = posed;
  for (const cells of refinements) checkCells(plan, cells, "--cells");
  const asked = [plan.cells, ...refinements].map((cells, at) => ({
    cells,
    proofEffort: request.proofEfforts?.[at] ?? Number(options.prove ?? false),
  }));
  const course = courseFor(posed, asked);
  if (course.isLasting) startWorkers();
  const method = { ...settingsOf(plan), isSaved: request.isSaved };
  const dispatcher = await (request.dispatcher?.(program, method, control) ??
    threadsDispatcher(problem, program, method, control, pool, threads));
  // A model's threads only wait, and may far outnumber the cores.
  const local =
    dispatcher instanceof Threads
      ? dispatcher
      : new Threads(program, method, control, pool, Math.min(threads, availableCores()));

  const began = performance.now();
  let [reported, boxesBefore, pointsBefore] = [-Infinity, 0, 0];
  const onWork = (): void => {
    const boxes = driver.level?.boxes ?? 0;
    if (boxes !== boxesBefore) [boxesBefore, pointsBefore] = [boxes, waves.points];
    if (!request.onProgress || performance.now() - reported < PROGRESS_MILLISECONDS) return;
    reported = performance.now();
    const improvement = driver.activity.lately?.();
    request.onProgress({
      stage: driver.activity.words,
      boxes: boxes + waves.points - pointsBefore,
      evaluations: waves.evaluations,
      seconds: (reported - began) / 1000,
      ...(program.linear && { iterations: control.ticks }),
      ...(driver.ranges && { ranges: driver.ranges }),
      ...(improvement && { improvement }),
    });
  };
  const { length, head } = recordLayout(program);
  const waves = new Waves(dispatcher, control, new PointStore(length, [], head), { ...request, onWork }, local);
  const { cells } = asked.at(-1)!;
  const { given, earlier = [] } = request;
  const driver: Driver = new Driver(posed, waves, { pace: course.pace, limits: options, given, earlier, cells });
  const interrupt = (): void => control.stop("interrupted");
  if (signal?.aborted) interrupt();
  signal?.addEventListener("abort", interrupt);
  // Time goes on within a long task too.
  const clock = request.onProgress && setInterval(onWork, PROGRESS_MILLISECONDS).unref();
  try {
    await course.stages.run(driver).catch((error) => explainFailure(driver, error));
  } catch (error) {
    if (!(error instanceof Stopped || error instanceof NoSolution)) throw error;
    driver.ending = error;
    driver.uncorrected.isRunStopped = true;
  } finally {
    clearInterval(clock);
    signal?.removeEventListener("abort", interrupt);
    control.stop("ended");
    await Promise.all([...new Set([local, dispatcher])].map((each) => each.close()));
  }
  const { activity } = driver;
  await course.ending?.run(driver);
  driver.activity = activity;
  return { ...conclude(driver, driver.warnings, options), driver, cells, threads, batches: dispatcher.batches };
}
