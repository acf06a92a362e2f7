/**
 * A term's loops in WebAssembly, one instance at a time, for terms that read and write scattered places. They give the
 * same bits as those of javascript.ts, but need no warming up, which is most of a short run. Each takes (table, u, out):
 *
 *   table = [ 4 count | address of K | 8 multipliers | address of the targets, and of each input, column and slot table ]
 */

import { type OperatorName, OPERATORS } from "../../problem/operators/table.js";
import type { Term } from "../tape/term.js";
import { type Derivatives, derivativesOf } from "./derivatives.js";
import { FormulaWriter, ifSupported } from "./wasm-formula.js";
import { advance, ARITHMETIC, type Bytes, type Import, moduleOf, OP, TYPE, type WasmFunction } from "./wasm-writer.js";

const [TABLE, U, OUT] = [0, 1, 2];
const PARAMETERS = [TYPE.i32, TYPE.i32, TYPE.i32];
const [END, K, MULTIPLIERS, TARGET, FIRST_INPUT] = [0, 1, 2, 3, 4];

/** What the modules import as `operators`. V8 calls those of Math directly. */
export const CALLED = Object.fromEntries(Object.entries(OPERATORS).map(([name, { value }]) => [name, value]));

/** Undefined if the formula reads a curve. */
export function gatherCode(term: Term, oneTarget: boolean): Uint8Array<ArrayBuffer> | undefined {
  const { root, firsts, seconds } = derivativesOf(term);
  const imports: Import[] = [];
  const writer = (): Writer => new Writer(term, imports);
  return ifSupported(() => {
    const value = writer().adding({ root, firsts: [] }, oneTarget);
    const jacobian = writer().adding({ root, firsts }, oneTarget);
    return moduleOf(PARAMETERS, [], { value, jacobian, hessian: writer().hessian(seconds) }, imports);
  });
}

class Writer extends FormulaWriter {
  /** Four times the number of the instance. */
  private readonly at = this.local(TYPE.i32);
  /** What runs before the loop: it reads the table. */
  private readonly setup: Bytes = [];
  private readonly fields = new Map<number, number>();
  private readonly firstSlot: number;

  constructor(
    private readonly term: Term,
    private readonly imports: Import[],
  ) {
    super(PARAMETERS.length);
    this.firstSlot = FIRST_INPUT + term.inputs.length + term.columns.length;
  }

  adding({ root, firsts }: Pick<Derivatives, "root" | "firsts">, oneTarget: boolean): WasmFunction {
    const value = this.emit(root);
    firsts.forEach((first, j) => this.add(this.place(this.field(K), this.firstSlot + j), this.emit(first)));
    const target = this.place(OP.get(OUT), TARGET);
    if (!oneTarget) {
      this.add(target, value);
      return this.loop(this.body, []);
    }
    const sum = this.local(TYPE.v128);
    const each = this.body.concat(OP.get(sum), value, ARITHMETIC.add, OP.set(sum));
    this.body = OP.int(0).concat(OP.set(this.at));
    this.add(target, OP.get(sum));
    return this.loop(each, this.body);
  }

  hessian(seconds: Derivatives["seconds"]): WasmFunction {
    const weight = this.local(TYPE.v128);
    const multiplier = this.place(OP.get(OUT).concat(this.field(MULTIPLIERS), OP.addInts), TARGET);
    seconds.forEach(({ p, q, node }, j) => {
      // Two inputs that are the same unknown put both of their mixed derivatives on the diagonal.
      const twice =
        p === q
          ? []
          : OP.twice(2).concat(
              OP.twice(1),
              this.index(FIRST_INPUT + p),
              this.index(FIRST_INPUT + q),
              OP.isEqual,
              OP.select,
              ARITHMETIC.mul,
            );
      const slot = this.place(this.field(K), this.firstSlot + this.term.inputs.length + j);
      this.add(slot, OP.get(weight).concat(this.emit(node), ARITHMETIC.mul, twice));
    });
    const isWeighted = OP.get(weight).concat(OP.lane(0), OP.isNotZero);
    return this.loop(multiplier.concat(OP.loadTwice, OP.set(weight), OP.if(isWeighted, this.body)), []);
  }

  protected input(j: number): Bytes {
    return this.place(OP.get(U), FIRST_INPUT + j).concat(OP.loadTwice);
  }

  protected column(j: number): Bytes {
    const { inputs, columns } = this.term;
    const offset = typeof columns[j] === "number" ? [] : OP.get(this.at).concat(OP.timesTwoTo(1), OP.addInts);
    return this.field(FIRST_INPUT + inputs.length + j).concat(offset, OP.loadTwice);
  }

  protected call(name: OperatorName, args: Bytes[]): Bytes {
    const known = this.imports.findIndex((each) => each.name === name);
    const index = known >= 0 ? known : this.imports.push({ name, arity: args.length }) - 1;
    return args.flatMap((arg) => arg.concat(OP.lane(0))).concat(OP.call(index), OP.splat);
  }

  private loop(each: Bytes, after: Bytes): WasmFunction {
    const isLeft = OP.get(this.at).concat(this.field(END), OP.isBelow);
    return { locals: this.locals, body: this.setup.concat(OP.while(isLeft, each.concat(advance(this.at, 4))), after) };
  }

  private add(place: Bytes, value: Bytes): void {
    const address = OP.get(this.keep(place, TYPE.i32));
    this.body.push(...address.concat(address, OP.loadTwice, value, ARITHMETIC.add, OP.storeFirst));
  }

  /** The address of the double that this instance's entry of a table points to, in the array at `base`. */
  private place(base: Bytes, field: number): Bytes {
    return base.concat(this.index(field), OP.timesTwoTo(3), OP.addInts);
  }

  private index(field: number): Bytes {
    return this.field(field).concat(OP.get(this.at), OP.addInts, OP.loadInt(0));
  }

  private field(field: number): Bytes {
    let local = this.fields.get(field);
    if (local === undefined) {
      this.fields.set(field, (local = this.local(TYPE.i32)));
      this.setup.push(...OP.get(TABLE), ...OP.loadInt(4 * field), ...OP.set(local));
    }
    return OP.get(local);
  }
}
