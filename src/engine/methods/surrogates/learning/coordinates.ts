/**
 * The user's variables as the surrogates see them. A _position_ has one number for each variable, from 0 to 1 across its
 * range. The _features_ are the inputs of a surrogate: each variable that can move, the logarithm too of one that spans a
 * wide positive range, and an indicator for each label.
 */

import { Admission } from "../../../../autodiff/models/admission.js";
import type { Program } from "../../../../autodiff/program.js";
import { type Domain, domainsOf } from "../../../../manifold/discrete/domains.js";

/** A variable whose bounds are in this ratio gets a logarithmic feature too. */
const WIDE = 4;
/** In this ratio, its positions are logarithmic. */
const DECADES = 300;
/** Two labels lie as far apart as this share of a range. */
const LABEL_DISTANCE = 0.5;

/** A choice is given up after so many changes for each discrete variable, or once so many choices had no admitted design. */
const MENDING = { changes: 30, projections: 12 };

interface Feature {
  variable: number;
  kind: "linear" | "logarithmic" | "label";
  /** The feature is (x - origin) / width, of x or of its logarithm. For a label, `origin` is its value. */
  origin: number;
  width: number;
}

export class Coordinates {
  readonly features: Feature[] = [];
  /** The variables that can move. */
  readonly free: number[] = [];
  /** By variable. */
  readonly domains: (Domain | undefined)[] = [];
  readonly admission?: Admission;
  private readonly axes: Feature[] = [];

  /** An unbounded variable's range is taken to be two of its units, around its first guess or beside its bound. */
  constructor(
    readonly program: Program,
    unit?: Float64Array,
  ) {
    const { lower, upper, userVariables, start } = program;
    this.admission = Admission.of(program);
    for (const domain of domainsOf(program)) this.domains[domain.variable] = domain;
    for (let variable = 0; variable < userVariables; variable++) {
      const [low, high, domain] = [lower[variable], upper[variable], this.domains[variable]];
      const width = high - low < Infinity ? high - low : 2 * unit![variable];
      const guess = start?.[variable] || 0;
      const origin = Math.max(low, Math.min(high - width, guess - width / 2)) + width / 2;
      const linear: Feature = { variable, kind: "linear", origin, width };
      const ratio = low > 0 && high < Infinity ? high / low : 1;
      const [middle, span] = [Math.log(low * high) / 2, Math.log(ratio)];
      const logarithmic: Feature = { variable, kind: "logarithmic", origin: middle, width: span };
      this.axes.push(ratio >= DECADES && domain?.isOrdered !== false ? logarithmic : linear);
      if (low === high) continue;
      this.free.push(variable);
      if (domain && !domain.isOrdered) {
        for (let at = 0; at < domain.count; at++)
          this.features.push({ variable, kind: "label", origin: domain.at(at), width: 1 });
      } else this.features.push(linear, ...(ratio >= WIDE ? [logarithmic] : []));
    }
  }

  featuresOf(x: Float64Array, into: Float64Array = new Float64Array(this.features.length)): Float64Array {
    for (let a = 0; a < into.length; a++) into[a] = valueOf(this.features[a], x[this.features[a].variable]);
    return into;
  }

  /** The derivative of a feature by its variable. */
  slope(a: number, x: Float64Array): number {
    const { kind, variable, width } = this.features[a];
    return kind === "label" ? 0 : kind === "linear" ? 1 / width : 1 / (width * x[variable]);
  }

  secondDerivative(a: number, x: Float64Array): number {
    const { kind, variable } = this.features[a];
    return kind === "logarithmic" ? -this.slope(a, x) / x[variable] : 0;
  }

  positionOf(j: number, value: number): number {
    return valueOf(this.axes[j], value) + 0.5;
  }

  /** The derivative of a variable by its position. */
  widthAt(j: number, value: number): number {
    const { kind, width } = this.axes[j];
    return kind === "linear" ? width : width * value;
  }

  /** The allowed value that is nearest to a position. */
  valueAt(j: number, position: number): number {
    const { kind, origin, width } = this.axes[j];
    const plain = origin + (position - 0.5) * width;
    const value = kind === "linear" ? plain : Math.exp(plain);
    const { lower, upper } = this.program;
    return this.domains[j]?.nearest(value) ?? Math.max(lower[j], Math.min(upper[j], value)) + 0;
  }

  /** The nearest point that the bounds and the discrete variables allow. */
  allowed(x: Float64Array): Float64Array {
    const { lower, upper } = this.program;
    return x.map((value, j) => this.domains[j]?.nearest(value) ?? Math.max(lower[j], Math.min(upper[j], value)) + 0);
  }

  /** A design near x that meets the constraints that need no model, if one is found. Its choice is changed at random until it can. */
  admitted(x: Float64Array, random: () => number): Float64Array | undefined {
    const { admission } = this;
    if (!admission) return x;
    const discrete = this.free.filter((j) => this.domains[j]);
    let [y, miss, projections] = [x, admission.missOfChoice(x), 0];
    for (
      let changes = 0;
      changes <= MENDING.changes * discrete.length && projections < MENDING.projections;
      changes++
    ) {
      const found = miss === 0 ? admission.nearest(y) : undefined;
      if (found || discrete.length === 0) return found;
      projections += Number(miss === 0);
      const j = discrete[Math.floor(random() * discrete.length)];
      const next = y.with(j, this.sampleAt(j, random()));
      if (admission.missOfChoice(next) <= miss) [y, miss] = [next, admission.missOfChoice(next)];
    }
    return undefined;
  }

  /** As `valueAt` for a quantile, by which each of a few allowed values is as likely as any other. */
  sampleAt(j: number, quantile: number): number {
    const domain = this.domains[j];
    const isEven = domain && domain.count < Infinity && this.axes[j].kind === "linear";
    return isEven ? domain.at(Math.floor(quantile * domain.count)) : this.valueAt(j, quantile);
  }
}

function valueOf({ kind, origin, width }: Feature, x: number): number {
  if (kind === "label") return x === origin ? LABEL_DISTANCE / Math.SQRT2 : 0;
  return ((kind === "linear" ? x : Math.log(x)) - origin) / width;
}

export function squaredDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
  return sum;
}
