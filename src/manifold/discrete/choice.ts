/** Holds a point's discrete variables by their bounds, so that every solver sees one smooth patch, or one relaxation. */

import type { Program } from "../../autodiff/program.js";
import { type Domain, domainsOf } from "./domains.js";

export class Choice {
  readonly domains: Domain[];
  /** The constraints that a choice alone decides. */
  readonly ownRows: number[];
  /** 1 at the place in z of each discrete variable. */
  readonly isDiscrete: Uint8Array;
  isRelaxed = false;

  constructor(
    private readonly program: Program,
    private readonly point: { z: Float64Array; lower: Float64Array; upper: Float64Array },
  ) {
    this.domains = domainsOf(program);
    this.isDiscrete = new Uint8Array(program.size);
    for (const { variable } of this.domains) this.isDiscrete[variable] = 1;
    this.ownRows = this.domains.length > 0 ? rowsDecidedByChoice(program) : [];
  }

  /** Rounds each discrete variable to an allowed value, and holds it there. */
  hold(): void {
    const { z, lower, upper } = this.point;
    this.isRelaxed = false;
    for (const domain of this.domains) {
      const j = domain.variable;
      z[j] = lower[j] = upper[j] = domain.nearest(z[j]);
    }
  }

  /** Lets each vary between two bounds, until the next `hold`. */
  relax(bounds: Float64Array): void {
    const { lower, upper } = this.point;
    this.isRelaxed = true;
    this.domains.forEach(({ variable: j }, i) => {
      lower[j] = bounds[2 * i];
      upper[j] = bounds[2 * i + 1];
    });
    this.follow();
  }

  /** To be called when z has been replaced by another point. */
  follow(): void {
    if (!this.isRelaxed) return this.hold();
    const { z, lower, upper } = this.point;
    for (const { variable: j } of this.domains) z[j] = Math.max(lower[j], Math.min(upper[j], z[j]));
  }

  /** Frees the hidden choices, so that they can be defined by the user's variables. */
  releaseHidden(): void {
    const { program, point } = this;
    for (const { variable: j } of this.domains) {
      if (j < program.userVariables) continue;
      point.lower[j] = program.lower[j];
      point.upper[j] = program.upper[j];
    }
  }
}

function rowsDecidedByChoice(program: Program): number[] {
  const { discrete, lower, upper, variables, t, firstRow, objectives, size, model } = program;
  const { rowStart, columns } = program.plan.pattern;
  const isHeld = new Uint8Array(t + 1);
  for (let j = 0; j < variables; j++) isHeld[j] = Number(lower[j] === upper[j]);
  for (const { variable } of discrete) isHeld[variable] = 1;
  const rows: number[] = [];
  for (let row = t + 1; row < size && !model; row++) {
    // An auxiliary value's row ends with that value itself.
    const inputs = columns.subarray(rowStart[row], rowStart[row + 1] - Number(row < firstRow));
    if (!inputs.every((j) => isHeld[j])) continue;
    if (row < firstRow) isHeld[variables + row - t - 1] = 1;
    else if (row >= firstRow + objectives) rows.push(row);
  }
  return rows;
}
