// Loaded into every thread, it makes each exp() of a formula wait for WAIT_MILLISECONDS. Such tasks need no core.
const { exp } = Math;
const clock = new Int32Array(new SharedArrayBuffer(4));
const milliseconds = Number(process.env.WAIT_MILLISECONDS);
Math.exp = (x) => (Atomics.wait(clock, 0, 0, milliseconds), exp(x));
