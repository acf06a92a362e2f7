/** What the pool's threads can be asked to do. */

export { runBatch } from "../src/engine/batch.js";

/** Answers once the thread has loaded. */
export default function greet(): void {}
export { greet };
