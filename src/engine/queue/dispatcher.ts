/** Sends tasks to worker processes through BullMQ. */

import { serialize } from "node:v8";
import { recordLayout } from "../../manifold/record.js";
import { problemDigest } from "../../problem/identity.js";
import type { Problem } from "../../problem/problem.js";
import { METHOD_VERSION, type Request } from "../engine.js";
import type { Control } from "../scheduling/control.js";
import type { Dispatcher, Order, Task } from "../tasks/task.js";
import { parseAddress } from "./address.js";
import { QueueClient } from "./client.js";
import { payloadOf } from "./payload.js";
import { queueName, type Reply } from "./protocol.js";

/** A batch should take about this long: far more than its trip, and little to lose with a worker. */
const BATCH_SECONDS = 0.05;
/** Batches out for each thread of the workers, so that the next is waiting when one ends. */
const BATCHES_AHEAD = 2;
/** How often a stop is looked for, and how long after one the workers' last replies are waited for. */
const TICK_SECONDS = 0.05;
const CANCEL_MILLISECONDS = 1500;

/** Checks the URL. Nothing connects until a run has a task to send. */
export async function queueDispatcher(
  problem: Problem,
  url: string,
  workingPoint?: number[],
): Promise<NonNullable<Request["dispatcher"]>> {
  const address = parseAddress(url);
  const { name, set, minimize, maximize } = problem.source;
  const spec = {
    problem: name,
    digest: problemDigest(problem.source),
    version: METHOD_VERSION,
    set,
    minimize,
    maximize,
  };
  return async (program, method, control) =>
    new QueueDispatcher(
      () => new QueueClient(address, queueName(problem), { ...spec, method }),
      recordLayout(program).length,
      control,
      workingPoint,
    );
}

interface Sent {
  orders: Order[];
  /** Set aside for it, under a limit on evaluations. */
  evaluations: number;
}

class QueueDispatcher implements Dispatcher {
  batches = 0;
  private client?: QueueClient;
  private numbered = 0;
  private readonly waiting: Order[] = [];
  /** After a stop: until when replies are waited for. */
  private until = Infinity;
  private readonly out = new Map<number, Sent>();
  /** The seconds that a task of each kind has lately taken. */
  private readonly costs = new Map<string, number>();
  private mostEvaluations = 1;

  constructor(
    private readonly open: () => QueueClient,
    private readonly recordLength: number,
    private readonly control: Control,
    private workingPoint?: number[],
  ) {}

  send(order: Order): void {
    this.waiting.push(order);
  }

  async advance(): Promise<boolean> {
    const { control, out, waiting } = this;
    if (control.reason() && (out.size === 0 || performance.now() >= this.until)) return false;
    const client = (this.client ??= this.open());
    if (control.reason()) {
      client.cancel();
      this.until = Math.min(this.until, performance.now() + CANCEL_MILLISECONDS);
    }
    while (waiting.length > 0 && !control.reason() && this.sendBatch(client));
    for (const reply of await client.collect(TICK_SECONDS)) waiting.unshift(...this.receive(reply));
    return true;
  }

  async close(): Promise<void> {
    await this.client?.close();
  }

  /** Takes one batch off the front of `waiting`, if there is room for it. */
  private sendBatch(client: QueueClient): boolean {
    const { control, out, waiting } = this;
    const window = BATCHES_AHEAD * client.threads;
    const spare = [...out.values()].reduce((left, sent) => left - sent.evaluations, control.evaluationsLeft);
    if (spare <= 0 && out.size === 0) control.stop("evaluations");
    if (spare <= 0 || out.size >= window) return false;

    const [{ task, scales, chunks }] = waiting;
    const open = [...out.values()].reduce((count, { orders }) => count + orders.length, waiting.length);
    const size = Math.min(BATCH_SECONDS / (this.costs.get(task.work) ?? Infinity), open / window);
    const tasks: Task[] = [task];
    while (tasks.length < Math.min(size, waiting.length) && waiting[tasks.length].scales === scales)
      tasks.push(waiting[tasks.length].task);
    // A batch that uses up its share stops the run, so near the limit fewer batches go out and not smaller shares.
    const ample = 2 * tasks.length * this.mostEvaluations;
    if (spare < ample && out.size > 0) return false;
    const sharers = Math.min(window - out.size, Math.ceil(waiting.length / tasks.length));
    const share = Math.min(spare, Math.max(ample, Math.floor(spare / sharers)));
    const evaluations = share < Infinity ? share : undefined;

    const payload = payloadOf({ scales, tasks, chunks }, this.recordLength);
    out.set(++this.numbered, { orders: waiting.splice(0, tasks.length), evaluations: evaluations ?? 0 });
    client.send({
      batch: this.numbered,
      evaluations,
      workingPoint: this.workingPoint,
      work: serialize(payload).toString("base64"),
    });
    return true;
  }

  /** Returns the batch's tasks that are still to be done. */
  private receive(reply: Reply): Order[] {
    const { control } = this;
    const { orders } = this.out.get(reply.batch)!;
    this.out.delete(reply.batch);
    this.batches += Number(reply.results.length > 0);
    if (reply.stopped === "evaluations") control.stop("evaluations");
    return orders.filter((order, i) => {
      const result = reply.results[i];
      if (!result) return true;
      control.spend(result.statistics.evaluations);
      // A task that was cut because its worker left is simply run again.
      if (result.cut && !control.reason()) return true;
      this.workingPoint ??= result.statistics.workingPoint;
      const { work } = order.task;
      this.costs.set(work, (result.seconds + 3 * (this.costs.get(work) ?? result.seconds)) / 4);
      this.mostEvaluations = Math.max(this.mostEvaluations, result.statistics.evaluations);
      order.deliver(result);
      return false;
    });
  }
}
