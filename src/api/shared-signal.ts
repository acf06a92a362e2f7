/** One AbortSignal for many runs, here and in pool threads. */

const POLL_MILLISECONDS = 50;

/** For one of many runs at once: Node warns of a leak when a signal has more than ten listeners. */
export function branchOf(signal?: AbortSignal): AbortSignal | undefined {
  return signal && AbortSignal.any([signal]);
}

/** Gives `work` a word that is set once `signal` is aborted. */
export async function sharing<T>(signal: AbortSignal | undefined, work: (word: Int32Array) => Promise<T>): Promise<T> {
  const word = new Int32Array(new SharedArrayBuffer(4));
  const set = (): void => void Atomics.store(word, 0, 1);
  if (signal?.aborted) set();
  signal?.addEventListener("abort", set);
  return work(word).finally(() => signal?.removeEventListener("abort", set));
}

/** Gives `work` a signal that is aborted soon after the word is set. */
export async function heeding<T>(word: Int32Array, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const timer = setInterval(() => Atomics.load(word, 0) && controller.abort(), POLL_MILLISECONDS);
  return work(controller.signal).finally(() => clearInterval(timer));
}
