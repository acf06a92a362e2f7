/** How much the front of the evaluated points has improved lately, by which a user decides when to stop. */

import type { Lately } from "../../driver/driver.js";
import type { Observation, Observations } from "./learning/observations.js";

/** The front is compared with that of this share of the evaluations ago. */
const RECENT = 0.2;
/** That is at least this many evaluations ago. */
const FEWEST = 8;

export class Improvement {
  private readonly fronts: { evaluations: number; front: Observation[] }[] = [];
  private measured?: Lately;

  constructor(private readonly observations: Observations) {}

  note(evaluations: number): void {
    const { fronts } = this;
    const { front } = this.observations;
    if (front.length > 0) fronts.push({ evaluations, front: front.slice() });
    const since = evaluations - Math.max(FEWEST, RECENT * evaluations);
    while (fronts.length > 1 && fronts[1].evaluations <= since) fronts.shift();
    this.measured = undefined;
  }

  lately(): Lately | undefined {
    const { observations, fronts } = this;
    if (this.measured || fronts.length < 2) return this.measured;
    const [then, now] = [fronts[0], fronts.at(-1)!];
    const before = then.front.flatMap(({ rows }) => observations.sharesOf(rows!));
    const leads = now.front.map(({ rows }) =>
      Math.max(0, observations.gainOf(observations.sharesOf(rows!), before, 0)),
    );
    const share = leads.reduce((sum, lead) => sum + lead) / leads.length;
    return (this.measured = { share, evaluations: now.evaluations - then.evaluations });
  }
}
