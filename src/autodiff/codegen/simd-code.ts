/**
 * A long sum's loops in WebAssembly SIMD, for terms whose instances read and write adjacent places. They are the twins
 * of those in javascript.ts. Each takes (table, u, weight) and returns the sum of the term's values:
 *
 *   table = [ run | run | ... | 0 ]      run = [ length in bytes | address of each input, column, first and second derivative ]
 *
 * Addresses of inputs are relative to u. A column that is one number is read from the same address throughout.
 */

import type { Derivatives } from "./derivatives.js";
import type { Scalar } from "../graph.js";
import type { Term } from "../tape/term.js";
import { FormulaWriter, ifSupported, Unsupported } from "./wasm-formula.js";
import { advance, ARITHMETIC, type Bytes, moduleOf, OP, TYPE, type WasmFunction } from "./wasm-writer.js";

const [TABLE, U, WEIGHT, AT, END] = [0, 1, 2, 3, 4];
const PARAMETERS = [TYPE.i32, TYPE.i32, TYPE.f64];

/** Undefined if the formula needs a function such as exp. */
export function simdCode(term: Term, { root, firsts, seconds }: Derivatives): Uint8Array<ArrayBuffer> | undefined {
  const firstJacobian = term.inputs.length + term.columns.length;
  const firstHessian = firstJacobian + term.inputs.length;
  const width = firstHessian + seconds.length;
  return ifSupported(() =>
    moduleOf(PARAMETERS, [TYPE.f64], {
      value: new Writer(term, width).loop(root, [], 0),
      jacobian: new Writer(term, width).loop(root, firsts, firstJacobian),
      hessian: new Writer(term, width).loop(
        undefined,
        seconds.map(({ node }) => node),
        firstHessian,
      ),
    }),
  );
}

class Writer extends FormulaWriter {
  /** What runs once for each run: it reads the addresses and the single numbers. */
  private readonly setup: Bytes = [];
  private readonly addresses = new Map<number, number>();
  private readonly numbers = new Map<number, number>();

  private load = OP.loadTwo;

  constructor(
    private readonly term: Term,
    private readonly width: number,
  ) {
    super(PARAMETERS.length);
    this.locals.push(TYPE.i32, TYPE.i32);
  }

  /** Sums `root` if there is one, and else applies the weight. Adds each of `parts` to its place in K. */
  loop(root: Scalar | undefined, parts: Scalar[], firstPart: number): WasmFunction {
    const [sum, weight] = [this.local(TYPE.v128), this.local(TYPE.v128)];
    const pass = (isPair: boolean): Bytes => {
      [this.body, this.names, this.load] = [[], new Map(), isPair ? OP.loadTwo : OP.loadTwice];
      if (root) {
        const value = this.emit(root);
        const counted = isPair ? value : [...value, ...OP.twice(0), ...OP.lane(0), ...OP.replaceSecond];
        this.body.push(...OP.get(sum), ...counted, ...ARITHMETIC.add, ...OP.set(sum));
      }
      parts.forEach((part, j) => {
        const value = root ? this.emit(part) : [...this.emit(part), ...OP.get(weight), ...ARITHMETIC.mul];
        const place = this.place(firstPart + j);
        this.body.push(
          ...place,
          ...place,
          ...this.load,
          ...value,
          ...ARITHMETIC.add,
          ...(isPair ? OP.storeTwo : OP.storeFirst),
        );
      });
      const last = [...OP.get(AT), ...OP.int(isPair ? 8 : 0), ...OP.addInts];
      return OP.while([...last, ...OP.get(END), ...OP.isBelow], this.body.concat(advance(AT, isPair ? 16 : 8)));
    };
    const passes = pass(true).concat(pass(false));
    const length = [...OP.get(TABLE), ...OP.loadInt(0)];
    const run = [
      length,
      OP.set(END),
      OP.int(0),
      OP.set(AT),
      this.setup,
      passes,
      advance(TABLE, 4 * (1 + this.width)),
    ].flat();
    const total = [...OP.get(sum), ...OP.lane(0), ...OP.get(sum), ...OP.lane(1), ...OP.addDoubles];
    return {
      locals: this.locals,
      body: [OP.get(WEIGHT), OP.splat, OP.set(weight), OP.while(length, run), total].flat(),
    };
  }

  protected input(j: number): Bytes {
    return [...this.place(j), ...this.load];
  }

  protected column(j: number): Bytes {
    const { inputs, columns } = this.term;
    return typeof columns[j] === "number" ? this.singleNumber(inputs.length + j) : this.input(inputs.length + j);
  }

  protected call(): never {
    throw new Unsupported();
  }

  /** The address of this instance's entry of one of a run's arrays. */
  private place(field: number): Bytes {
    let local = this.addresses.get(field);
    if (local === undefined) {
      this.addresses.set(field, (local = this.local(TYPE.i32)));
      const base = field < this.term.inputs.length ? [...OP.get(U), ...OP.addInts] : [];
      this.setup.push(...OP.get(TABLE), ...OP.loadInt(4 * (1 + field)), ...base, ...OP.set(local));
    }
    return [...OP.get(local), ...OP.get(AT), ...OP.addInts];
  }

  private singleNumber(field: number): Bytes {
    let local = this.numbers.get(field);
    if (local === undefined) {
      this.numbers.set(field, (local = this.local(TYPE.v128)));
      this.setup.push(...OP.get(TABLE), ...OP.loadInt(4 * (1 + field)), ...OP.loadTwice, ...OP.set(local));
    }
    return OP.get(local);
  }
}
