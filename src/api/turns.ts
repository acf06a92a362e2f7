/** Lets a bounded number of solves be under way. The rest wait in the order of their calls. */

import { setImmediate as nextTick } from "node:timers/promises";

export class Turns {
  private readonly waiting = new Set<() => void>();
  private underWay = 0;

  constructor(private readonly most: number) {}

  /** Work whose signal has fired waits no longer, since it will stop at once. */
  async take<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    if (this.underWay < this.most || signal?.aborted) this.underWay++;
    else await this.wait(signal);
    try {
      return await work();
    } finally {
      this.underWay--;
      if (this.underWay < this.most) this.waiting.values().next().value?.();
    }
  }

  private async wait(signal?: AbortSignal): Promise<void> {
    await new Promise<void>((resolve) => {
      const begin = (): void => {
        this.waiting.delete(begin);
        signal?.removeEventListener("abort", begin);
        this.underWay++;
        resolve();
      };
      this.waiting.add(begin);
      signal?.addEventListener("abort", begin);
    });
    // The caller's own work gets in between two solves.
    await nextTick();
  }
}
