/** Cheap guesses at better points, for a surrogate to judge; and the places in objective space at which it is solved. */

import { normal } from "../../../../manifold/random.js";
import type { Coordinates } from "./coordinates.js";
import type { Observation, Observations } from "./observations.js";
import type { Heading } from "./stand-in.js";

export interface Candidate {
  x: Float64Array;
  parent: Observation;
}

/** A random move is the parent's radius times ten to a power between these. */
const STEP_POWERS = [-1.3, 0.2];
/** The chance that a discrete variable is drawn again, or moved to a neighbouring value, is this over their number. */
const CHOICE_RATE = 0.3;
/** A gap is spanned by a point and some of this many of its nearest neighbours for each objective. */
const NEIGHBOURS = 2;
/** How many gaps are looked at for each that is aimed at. */
const GAPS_SEEN = 8;

export class Candidates {
  constructor(
    private readonly coordinates: Coordinates,
    private readonly observations: Observations,
    private readonly random: () => number,
  ) {}

  pick<T>(items: T[]): T {
    return items[Math.floor(this.random() * items.length)];
  }

  /** A parent moved at random in some of its variables, and half the time along the line to another. */
  near(parents: Observation[]): Candidate {
    const { coordinates, random } = this;
    const { free, domains } = coordinates;
    const [parent, other] = [this.pick(parents), this.pick(parents)];
    const size = parent.radius * 10 ** (STEP_POWERS[0] + (STEP_POWERS[1] - STEP_POWERS[0]) * random());
    const [share, along] = [random(), random() < 0.5 ? 0 : 1.5 * random() - 0.5];
    const [sure, choices] = [this.pick(free), free.filter((j) => domains[j]).length];
    const x = parent.x.slice();
    for (const j of free) {
      const [domain, from] = [domains[j], coordinates.positionOf(j, x[j])];
      if (domain && (random() < CHOICE_RATE / choices || (j === sure && choices === free.length))) {
        const beside = domain.nearest(domain.at(Math.max(0, domain.below(x[j]) + (random() < 0.5 ? 1 : -1))) ?? x[j]);
        x[j] = domain.isOrdered && random() < 0.7 ? beside : coordinates.sampleAt(j, random());
      } else if (domain?.isOrdered !== false) {
        const move = along * (coordinates.positionOf(j, other.x[j]) - from);
        x[j] = coordinates.valueAt(j, from + move + (j === sure || random() < share ? size * normal(random) : 0));
      }
    }
    return { x: coordinates.admitted(x, random) ?? parent.x, parent };
  }

  /** A parent with some of its variables, or all, drawn from their whole ranges. */
  far(parents: Observation[]): Candidate {
    const { coordinates, random } = this;
    const [parent, sure, share] = [this.pick(parents), this.pick(coordinates.free), 2 * random() - 0.7];
    const x = parent.x.slice();
    for (const j of coordinates.free) if (j === sure || random() < share) x[j] = coordinates.sampleAt(j, random());
    return { x: coordinates.admitted(x, random) ?? parent.x, parent };
  }

  /** The widest of some gaps between neighbours on the front, or beyond its edges. It is then added to `shares`. */
  gap(parents: Observation[], shares: number[]): Candidate & { heading: Heading } {
    const { observations, random } = this;
    const k = observations.extents.length;
    const gaps = Array.from({ length: GAPS_SEEN }, () => {
      const parent = this.pick(parents);
      const neighbours = this.neighboursOf(parent, NEIGHBOURS * k);
      const others = Array.from({ length: k - 1 }, () => this.pick(neighbours) ?? parent);
      const by = random() < 0.25 ? -random() / (k - 1) : 1 / k;
      const target = observations.extents.map((_, i) =>
        others.reduce((sum, { rows }) => sum + by * (rows![i] - parent.rows![i]), parent.rows![i]),
      );
      const gain = observations.gainOf(observations.sharesOf(target), shares);
      return { parent, target, worth: gain / (1 + parent.misses) };
    });
    const { parent, target } = gaps.reduce((best, gap) => (gap.worth > best.worth ? gap : best));
    shares.push(...observations.sharesOf(target));
    return { x: parent.x, parent, heading: { target } };
  }

  private neighboursOf(parent: Observation, count: number): Observation[] {
    const { front, shares } = this.observations;
    const own = this.observations.sharesOf(parent.rows!);
    const nearest: { point: Observation; distance: number }[] = [];
    for (let p = 0; p < front.length; p++) {
      let distance = 0;
      for (let i = 0; i < own.length; i++) distance += (shares[p * own.length + i] - own[i]) ** 2;
      if (front[p] === parent || distance >= (nearest[count - 1]?.distance ?? Infinity)) continue;
      const at = nearest.findLastIndex((other) => other.distance <= distance) + 1;
      nearest.splice(at, 0, { point: front[p], distance });
    }
    return nearest.slice(0, count).map(({ point }) => point);
  }
}
