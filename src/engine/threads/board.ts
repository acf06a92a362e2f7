/** The orders that have no result yet, and who has taken each. They are packed only once a worker is to see them. */

import { chunksWith } from "../../cover/storage/point-store.js";
import type { Order } from "../tasks/task.js";
import { isComputation } from "../tasks/work.js";
import { type Bundle, claim, pack } from "./batch.js";

/** The owner of the tasks that the calling thread takes. */
const COORDINATOR = -1;

export class Board {
  /** Those that no worker has been shown, oldest first. */
  private fresh = new Set<Order>();
  /** Those that workers have been shown, by their numbers. */
  private readonly shown = new Map<number, Order>();
  private readonly places = new WeakMap<Order, { bundle: Bundle; at: number }>();
  private bundles: Bundle[] = [];
  private numbered = 0;

  add(order: Order): void {
    this.fresh.add(order);
  }

  /** How many no thread has taken, counted up to `most`. */
  countFree(most: number): number {
    let count = this.fresh.size;
    for (const { owners } of this.bundles)
      for (let at = owners.indexOf(0); at >= 0 && count < most; at = owners.indexOf(0, at + 1)) count++;
    return Math.min(most, count);
  }

  isFree(order: Order): boolean {
    const place = this.places.get(order);
    return this.fresh.has(order) || (place !== undefined && Atomics.load(place.bundle.owners, place.at) === 0);
  }

  /** For the calling thread. False if a worker has it. */
  take(order: Order): boolean {
    if (this.fresh.delete(order)) return true;
    const place = this.places.get(order);
    return (
      place !== undefined &&
      claim(place.bundle, place.at, COORDINATOR) &&
      this.shown.delete(place.bundle.first + place.at)
    );
  }

  /** The same for the oldest that is free. */
  takeAny(): Order | undefined {
    for (const { first, owners } of this.bundles) {
      for (let at = owners.indexOf(0); at >= 0; at = owners.indexOf(0, at + 1)) {
        const order = this.shown.get(first + at)!;
        if (this.take(order)) return order;
      }
    }
    const [order] = this.fresh;
    return this.fresh.delete(order) ? order : undefined;
  }

  /** All that is free, as workers take it. */
  show(): Bundle[] {
    const orders = [...this.fresh];
    this.fresh.clear();
    this.bundles = this.bundles.filter(({ owners }) => owners.includes(0));
    if (orders.length === 0) return this.bundles;
    const tasks = pack(orders.map(({ scales, task }) => ({ scales, task })));
    const bundle: Bundle = {
      first: this.numbered,
      tasks,
      chunks: [],
      owners: new Int32Array(new SharedArrayBuffer(4 * orders.length)),
    };
    orders.forEach((order, at) => {
      chunksWith(order.task.job.points ?? [], order.chunks, bundle.chunks);
      if (isComputation(order.task)) {
        const { recordLength, chunks, headLength, heads } = order.store;
        bundle.store = { recordLength, chunks, headLength, heads };
      }
      this.shown.set(this.numbered++, order);
      this.places.set(order, { bundle, at });
    });
    return (this.bundles = [...this.bundles, bundle]);
  }

  /** Takes the order with this number off the board, unless that has been done. */
  remove(number: number): Order | undefined {
    const order = this.shown.get(number);
    this.shown.delete(number);
    return order;
  }

  /** Frees what a batch had taken when its worker died. */
  reclaim(batch: number): void {
    const lost = [...this.shown].filter(([, order]) => {
      const { bundle, at } = this.places.get(order)!;
      return bundle.owners[at] === batch;
    });
    this.fresh = new Set([...lost.map(([number]) => this.remove(number)!), ...this.fresh]);
  }
}
