/** Stand-ins for the globals that take numbers: Math, Number, and the typed arrays of reals. */

import { isSymbolic, Refusal, Symbolic } from "./numbers.js";
import { lifted, OPERATORS } from "./operators.js";

type Call = (...args: unknown[]) => unknown;

const AS_THEY_ARE =
  "abs sqrt cbrt exp expm1 log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh floor ceil sign";
const own = Math as unknown as Record<string, (...args: number[]) => number>;
const functions: Record<string, Call> = Object.fromEntries(
  AS_THEY_ARE.split(" ").map((name) => [name, unary(lifted(name, own[name]))]),
);

/** `list.map(Math.abs)` passes an index too. */
function unary(call: Call): Call {
  return (value) => call(value);
}

function extreme(operator: "min" | "max"): Call {
  const neutral = Math[operator]();
  return (...args) => {
    const symbolic = args.filter(isSymbolic);
    const rest = args.reduce<number>(
      (found, arg) => (isSymbolic(arg) ? found : Math[operator](found, arg as number)),
      neutral,
    );
    if (symbolic.length === 0 || !(Number.isFinite(rest) || rest === neutral)) return rest;
    const parts = rest === neutral ? symbolic : [...symbolic, rest];
    return parts.length === 1 ? parts[0] : Symbolic.extreme(symbolic[0].graph, operator, parts);
  };
}

/** What has no rule for symbolic numbers is the usual function, which then refuses them. */
function either(plain: (...args: number[]) => unknown, symbolic: Call): Call {
  return (...args) => (args.some(isSymbolic) ? symbolic(...args) : plain(...(args as number[])));
}

const truncate = lifted("trunc", Math.trunc);
const SymbolicMath = Object.assign(Object.create(Math), functions, {
  pow: OPERATORS["**"],
  atan2: lifted("atan", Math.atan2),
  min: extreme("min"),
  max: extreme("max"),
  round: either(Math.round, (value) => functions.floor(OPERATORS["+"](value, 0.5))),
  trunc: either(Math.trunc, (value) => truncate(value, 0)),
  hypot: either(Math.hypot, (...args) =>
    functions.sqrt(args.reduce((sum, arg) => OPERATORS["+"](sum, OPERATORS["*"](arg, arg)), 0)),
  ),
  random(): never {
    throw new Refusal(
      "Math.random has no formula.",
      "Draw the numbers from a seeded generator of your own, or give them as a parameter.",
    );
  },
});

/** A formula that is not finite makes its design undefined, so the code need not look. */
const checks = { isFinite: either(Number.isFinite, () => true), isNaN: either(Number.isNaN, () => false) };
const SymbolicNumber = new Proxy(Number, {
  apply: (_, __, args) => (isSymbolic(args[0]) ? OPERATORS["unary +"](args[0]) : Number(...args)),
  get: (target, key) => (Object.hasOwn(checks, key) ? checks[key as keyof typeof checks] : Reflect.get(target, key)),
});

/** A list with the methods of a typed array. */
class Reals extends Array<unknown> {
  constructor(from: number | ArrayLike<unknown> | Iterable<unknown> = 0) {
    if (from instanceof ArrayBuffer || from instanceof SharedArrayBuffer)
      throw new Refusal(
        "A buffer cannot hold numbers that depend on the variables.",
        "Make the typed array from a length, and use subarray for its parts.",
      );
    super();
    const values = typeof from === "number" ? new Array<unknown>(from).fill(0) : Array.from(from);
    for (let at = 0; at < values.length; at++) this[at] = values[at];
  }

  set(values: ArrayLike<unknown>, offset = 0): void {
    Array.from(values).forEach((value, at) => (this[offset + at] = value));
  }

  subarray(begin = 0, end = this.length): Reals {
    const placeOf = (at: number): number => (at < 0 ? Math.max(0, this.length + at) : Math.min(this.length, at));
    const first = placeOf(begin);
    const view = new Reals(Math.max(0, placeOf(end) - first));
    const isIndex = (key: string | symbol): boolean => typeof key === "string" && Number(key) >= 0 && key in view;
    return new Proxy(view, {
      get: (target, key, receiver) => (isIndex(key) ? this[first + Number(key)] : Reflect.get(target, key, receiver)),
      set: (_, key, value) => !isIndex(key) || Reflect.set(this, first + Number(key), value),
    });
  }

  override sort(compare = (a: unknown, b: unknown): number => (a as number) - (b as number)): this {
    return super.sort(compare);
  }
}

export const GLOBALS = {
  Math: SymbolicMath,
  Number: SymbolicNumber,
  isFinite: either(isFinite, () => true),
  isNaN: either(isNaN, () => false),
  Float64Array: Reals,
  Float32Array: Reals,
};
