/** The part of the evaluations that one fit is made from: all that lie near a centre, and ever fewer further out. */

import { squaredDistance } from "./coordinates.js";
import type { Observation } from "./observations.js";

/** This share of the sites are simply the nearest. */
const NEAREST = 0.4;
/** A site keeps these shares of its distance to the centre from the others: among the nearest, and beyond. */
const SEPARATION = { near: 0.02, far: 0.25 };

export interface Region {
  /** Nearest first. */
  sites: Observation[];
  /** The squared distance from the centre within which nothing is left out. */
  reach: number;
}

export function byDistance(observations: Observation[], centre: Float64Array): [Observation, number][] {
  return observations
    .map((each): [Observation, number] => [each, squaredDistance(each.features, centre)])
    .sort((a, b) => a[1] - b[1]);
}

export function regionAround(observations: Observation[], centre: Float64Array, most: number): Region {
  const sorted = byDistance(observations, centre);
  if (sorted.length <= most) return { sites: sorted.map(([site]) => site), reach: Infinity };
  const region: Region = { sites: [], reach: 0 };
  const { sites } = region;
  let spare = sorted.length - most;
  for (const [candidate, distance] of sorted) {
    const isNear = sites.length < NEAREST * most;
    const least = distance * (isNear ? SEPARATION.near : SEPARATION.far) ** 2;
    if (isNear) region.reach = distance;
    if (spare > 0 && sites.findLast((site) => squaredDistance(site.features, candidate.features) <= least)) spare--;
    else if (sites.push(candidate) === most) break;
  }
  return region;
}
