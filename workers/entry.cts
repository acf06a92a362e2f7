/**
 * The file that piscina loads. It would `require` an ES module, and Node 20 aborts the whole process if a thread is
 * ended in the middle of that. An `import()` may be cut short at any time.
 */

type Jobs = Record<string, (message: unknown) => unknown>;

let jobs: Promise<unknown> | undefined;

export = async ([name, message]: [string, unknown]): Promise<unknown> =>
  ((await (jobs ??= import("./pool.js"))) as Jobs)[name](message);
