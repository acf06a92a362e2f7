/** One of the several fits that a large round of proposals needs, made on any thread from a copy of what is known. */

import type { Program } from "../../../../autodiff/program.js";
import { randomStream } from "../../../../manifold/random.js";
import { defineComputation } from "../../../tasks/work.js";
import { Coordinates } from "./coordinates.js";
import { Fitter, type Learnt } from "./fitter.js";
import { Observations } from "./observations.js";
import { type Finalists, Proposer, type Wanted } from "./proposer.js";

export interface FitJob extends Wanted {
  /** The same for all jobs of one learner. */
  learner: string;
  program: Program;
  unit?: Float64Array;
  /** For each number of hidden limits that the fit may come to. */
  standIns: Program[];
  known: Pick<Observations, "all" | "penalties" | "spreads" | "extents" | "front" | "shares">;
  learnt: Learnt;
  seed: number;
}

export interface FitAnswer {
  finalists: Finalists;
  /** For the far finalists and then the near ones: the place of each one's parent among the observations. */
  parents: number[];
  learnt: Learnt;
}

/** A thread keeps the last one, since a stand-in's code takes a while to become quick. No answer depends on that. */
let last: Replica | undefined;

export const FIT_SURROGATE = defineComputation("surrogate", (job: FitJob): FitAnswer => {
  if (last?.job.learner !== job.learner) last = new Replica(job);
  return last.fit(job);
});

class Replica {
  private stream = randomStream(0);
  private readonly observations: Observations;
  private readonly fitter: Fitter;
  private readonly proposer: Proposer;
  private readonly evaluated = new Set<string>();
  private seen = 0;

  constructor(public job: FitJob) {
    const [coordinates, random] = [new Coordinates(job.program, job.unit), (): number => this.stream()];
    this.observations = new Observations(job.program);
    this.fitter = new Fitter((limits) => this.job.standIns[limits], coordinates, this.observations, random);
    this.proposer = new Proposer(coordinates, this.observations, this.fitter, random);
  }

  fit(job: FitJob): FitAnswer {
    const { all, shares } = Object.assign(this.observations, job.known);
    [this.job, this.stream, this.fitter.learnt] = [job, randomStream(job.seed), job.learnt];
    for (; this.seen < all.length; this.seen++) this.evaluated.add(all[this.seen].x.join());
    const finalists = this.proposer.search(job, shares.slice(), (x) => !this.evaluated.has(x.join()));
    const parents = [...finalists.far, ...finalists.near].map(({ parent }) => all.indexOf(parent));
    return { finalists, parents, learnt: this.fitter.learnt };
  }
}
