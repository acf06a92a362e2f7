/** Makes a function into a model that gives only values, and that the parameters can round, delay and break. */

const clock = new Int32Array(new SharedArrayBuffer(4));

export function blackBox({ outputs, compute, ...problem }) {
  function evaluate(input) {
    const { digits, milliseconds, failing } = input;
    // Unlike a timer, this can wait for a fraction of a millisecond.
    if (milliseconds > 0) Atomics.wait(clock, 0, 0, milliseconds);
    if (Math.random() < failing) throw new Error("The simulation diverged.");
    return Object.fromEntries(compute(input).map((value, i) => [outputs[i], Number(value.toPrecision(digits))]));
  }
  return { ...problem, parameters: { digits: 17, milliseconds: 0, failing: 0 }, model: { outputs, evaluate } };
}
