/**
 * Random changes of a choice. Besides steps of one variable there are those that keep common constraints: opposite steps
 * keep a sum, and swaps, shifts and reversals within a vector keep its values distinct, as in an ordering.
 */

import type { Program } from "../../../autodiff/program.js";
import { type Domain, searchedDomains } from "../../../manifold/discrete/domains.js";

const KINDS = ["step", "redraw", "opposite", "pair", "swap", "shift", "reverse"] as const;
/** The first so many need no vector. */
const OF_SCALARS = 4;
/** A move's weight is the share of its tries that were taken, but at least this. */
const LEAST_WEIGHT = 0.02;
/** A variable with no bounds is drawn again within this many steps. */
const FARTHEST = 64;

/** A kind of move in one of the user's vectors, or scalars. */
interface Move {
  kind: (typeof KINDS)[number];
  block: Domain[];
  tried: number;
  taken: number;
}

export class Moves {
  private readonly domains: Domain[];
  private readonly blocks: Domain[][];
  /** Those in a vector whose elements do not all allow the same values. */
  private readonly unlike: Domain[];
  private readonly moves: Move[];
  private last?: Move;

  constructor(
    program: Program,
    private readonly random: () => number,
  ) {
    const { blockStarts, userVariables } = program;
    this.domains = searchedDomains(program).filter(({ variable }) => variable < userVariables);
    const blocks = Array.from(blockStarts.subarray(1), (end, b) =>
      this.domains.filter(({ variable }) => variable >= blockStarts[b] && variable < end),
    );
    // Another tool's file may have no vectors, and then all its variables are one.
    const scalars = blocks.filter(({ length }) => length === 1).flat();
    this.blocks = [...blocks.filter(({ length }) => length > 1), ...(scalars.length > 0 ? [scalars] : [])];
    this.unlike = this.blocks.filter((block) => block.some((domain) => !domain.isLike(block[0]))).flat();
    this.moves = this.blocks.flatMap((block) =>
      KINDS.slice(0, block.length > 1 ? undefined : OF_SCALARS).map((kind) => ({ kind, block, tried: 1, taken: 1 })),
    );
  }

  /** Changes z. False if that has changed nothing, or given a variable a value that it may not take. */
  apply(z: Float64Array): boolean {
    const { kind, block } = (this.last = this.draw());
    const [a, b] = [this.below(block.length), this.below(block.length)];
    this.last.tried++;
    if (kind === "step") return this.step(z, block[a], this.sign());
    if (kind === "redraw") return this.step(z, block[a], this.sign() * this.below(Math.min(FARTHEST, block[a].count)));
    if (kind === "opposite") return a !== b && this.step(z, block[a], 1) && this.step(z, block[b], -1);
    if (kind === "pair")
      return (
        this.step(z, block[a], this.sign()) && this.step(z, this.domains[this.below(this.domains.length)], this.sign())
      );
    if (!this.permute(z, block, kind, a, b)) return false;
    // Other vectors of that length may describe the same places, or the legs between them.
    const shortened = kind === "reverse" ? this.below(2) : 0;
    for (const other of this.random() < 0.5 ? this.blocks : [])
      if (other !== block && other.length === block.length)
        this.permute(
          z,
          other,
          kind,
          kind === "reverse" ? Math.min(a, b) : a,
          kind === "reverse" ? Math.max(a, b) - shortened : b,
        );
    return this.unlike.every((domain) => domain.nearest(z[domain.variable]) === z[domain.variable]);
  }

  /** The last move has been taken, so its kind is drawn more often. */
  reward(): void {
    this.last!.taken++;
  }

  private draw(): Move {
    const weightOf = ({ taken, tried, block }: Move): number => block.length * Math.max(LEAST_WEIGHT, taken / tried);
    let rest = this.random() * this.moves.reduce((sum, move) => sum + weightOf(move), 0);
    return this.moves.find((move) => (rest -= weightOf(move)) <= 0) ?? this.moves[0];
  }

  private step(z: Float64Array, domain: Domain, by: number): boolean {
    const value = domain.at(domain.below(z[domain.variable]) + by);
    z[domain.variable] = value;
    return by !== 0 && domain.nearest(value) === value;
  }

  /** Says whether any value has changed. */
  private permute(z: Float64Array, block: Domain[], kind: Move["kind"], from: number, to: number): boolean {
    let isChanged = false;
    const swap = (a: number, b: number): void => {
      const value = z[block[a].variable];
      isChanged ||= value !== z[block[b].variable];
      z[block[a].variable] = z[block[b].variable];
      z[block[b].variable] = value;
    };
    const by = Math.sign(to - from);
    if (kind === "swap") swap(from, to);
    else if (kind === "shift") for (let at = from; at !== to; at += by) swap(at, at + by);
    else for (let a = Math.min(from, to), b = Math.max(from, to); a < b && a >= 0; a++, b--) swap(a, b);
    return isChanged;
  }

  private below(count: number): number {
    return Math.floor(this.random() * count);
  }

  private sign(): number {
    return this.random() < 0.5 ? -1 : 1;
  }
}
