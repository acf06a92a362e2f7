/** What the pool's threads can be asked to do. */

export { runBatch } from "../src/engine/batch.js";
export { runErrand } from "../src/engine/queue/thread.js";

/** Answers once the thread has loaded. */
export default function greet(): void {}
export { greet };
