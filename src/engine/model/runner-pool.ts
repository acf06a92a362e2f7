import { availableCores } from "../../machine.js";
import { type Runner, within } from "./runner.js";

/** A runner that takes longer than this to get ready is taken to be waiting, and to leave its core to the next. */
const BUSY_SECONDS = 0.3;

/**
 * Lends out up to `size` runners, as many as were ever wanted at once. They get ready a few at a time, so that the first
 * can work while the others are still starting.
 */
export class RunnerPool {
  private readonly all: Runner[] = [];
  private readonly idle: Runner[] = [];
  private readonly waiting: ((runner: Runner) => void)[] = [];

  private readonly cores = availableCores();
  private starting = 0;
  private lent = 0;
  private wanted = 0;
  private isClosed = false;

  constructor(
    private readonly size: number,
    private readonly create: () => Runner,
  ) {}

  async borrow(): Promise<Runner> {
    this.wanted = Math.min(this.size, Math.max(this.wanted, ++this.lent));
    const runner = this.idle.pop() ?? new Promise<Runner>((resolve) => this.waiting.push(resolve));
    this.grow();
    return runner;
  }

  giveBack(runner: Runner): void {
    this.lent--;
    this.offer(runner);
  }

  private grow(): void {
    while (!this.isClosed && this.all.length < this.wanted && this.starting < this.cores) {
      const runner = this.create();
      this.all.push(runner);
      this.starting++;
      const ready = Promise.allSettled([runner.prepare?.()]).then(() => this.offer(runner));
      void within(BUSY_SECONDS, ready).then(() => {
        this.starting--;
        this.grow();
      });
    }
  }

  private offer(runner: Runner): void {
    const next = this.waiting.shift();
    if (next) next(runner);
    else this.idle.push(runner);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    const endings = await Promise.allSettled(this.all.map((runner) => runner.close()));
    for (const ending of endings) if (ending.status === "rejected") throw ending.reason;
  }
}
