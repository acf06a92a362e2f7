/**
 * A population search on values alone: differential evolution (Storn and Price 1997) in which each individual has a
 * diagonal of its own to descend, and mates with and replaces its neighbours, as in MOEA/D (Li and Zhang 2009).
 *
 * A value costs a small part of a Newton step, and a population crosses ridges that stop every local solve. Constraints
 * are relaxed at first, by an allowance that falls to 0 (the ε-constrained method of Takahama and Sakai 2006), so that a
 * narrow feasible set can be reached through infeasible ground.
 */

import { Archive } from "../../../cover/dominance/archive.js";
import { randomStream } from "../../../manifold/random.js";
import { extentsOf } from "../../../manifold/scaling/scales.js";
import { storeUncorrected } from "../../../manifold/starts/uncorrected.js";
import type { Workspace } from "../../../manifold/workspace.js";
import { defineWork } from "../../tasks/work.js";
import { Variation } from "./variation.js";

export interface Island {
  seed: number;
  evaluations: number;
  /** A point on each individual's diagonal, k numbers each, with neighbours side by side. */
  targets: Float64Array;
  /** The first allowance: none, the median of the first violations, or all of them. */
  relaxation: "none" | "median" | "all";
  /** Every other individual starts from one of these. */
  points: number[];
  /** The objectives of the known front, one point after another. */
  front: Float64Array;
}

export interface Individual {
  x: Float64Array;
  objectives: Float64Array;
  violation: number;
}

/** The allowance is gone after this share of the evaluations. */
const RELAXED_SHARE = 0.7;
/** Until then it falls as this power of what is left of that share. */
const RELAXATION_POWER = 5;
/** An island that ignores the constraints does so for this share. */
const IGNORING_SHARE = 0.4;
/** An individual's neighbours lie within this many places of it. */
const NEIGHBOURHOOD = 3;
/** The chance that it mates among them. */
const NEAR_MATING = 0.6;
/** The weight of the objectives' sum beside the height on the diagonal, which keeps slack objectives falling. */
const AUGMENTATION = 0.01;

/** Answers with the last generation, and keeps those of it that the known front does not dominate. */
export const EVOLVE = defineWork("evolve", (island: Island, { workspace, writer, records }) => {
  const { layout, program } = workspace;
  const known = records.map((record) => record.subarray(layout.z, layout.z + program.userVariables));
  const evolution = new Evolution(workspace, island, known);
  const { population } = evolution;
  const generations = Math.ceil(island.evaluations / population.length);
  for (let generation = 1; generation < generations; generation++) evolution.breed(generation / generations);
  const archive = Archive.of(program.objectives, island.front);
  writer.open(population.length);
  for (const { x, objectives } of population)
    if (!archive.dominates(objectives, Number.MIN_VALUE) && storeUncorrected(workspace, x, writer.next()))
      writer.keep();
  return { population: population.map(({ x, objectives, violation }): Individual => ({ x, objectives, violation })) };
});

class Evolution {
  readonly population: Individual[];
  private readonly random: () => number;
  private readonly variation: Variation;
  private readonly extents: Float64Array;
  private readonly child: Individual;
  private allowance = 0;
  private firstAllowance = Infinity;

  constructor(
    private readonly workspace: Workspace,
    private readonly island: Island,
    known: Float64Array[],
  ) {
    const { program, scales } = workspace;
    this.random = randomStream(island.seed);
    this.variation = new Variation(workspace, this.random);
    this.extents = extentsOf(scales, program);
    const individual = (x: Float64Array): Individual =>
      this.evaluate({ x, objectives: new Float64Array(program.objectives), violation: 0 });
    this.population = Array.from({ length: island.targets.length / program.objectives }, (_, i) =>
      individual((i % 2 === 0 && known[i / 2]?.slice()) || this.variation.sample()),
    );
    this.child = individual(this.variation.sample());
  }

  /** Each individual has one child, which takes its place, or else a neighbour's, if it is better there. */
  breed(progress: number): void {
    const { population, child } = this;
    this.updateAllowance(progress);
    for (let i = 0; i < population.length; i++) {
      const reach = this.random() < NEAR_MATING ? NEIGHBOURHOOD : population.length;
      this.variation.vary(
        population[i].x,
        population[this.near(i, reach)].x,
        population[this.near(i, reach)].x,
        population[this.near(i, reach)].x,
        child.x,
      );
      this.evaluate(child);
      if (!this.replaces(i)) this.replaces(this.near(i, NEIGHBOURHOOD));
    }
  }

  private updateAllowance(progress: number): void {
    const { relaxation } = this.island;
    const begin = relaxation === "all" ? IGNORING_SHARE : 0;
    if (this.firstAllowance === Infinity && progress >= begin) {
      const violations = this.population
        .map(({ violation }) => violation)
        .filter(Number.isFinite)
        .sort((a, b) => a - b);
      this.firstAllowance =
        { none: 0, median: violations[violations.length >> 1], all: violations.at(-1) }[relaxation] ?? 0;
    }
    const left = Math.max(0, (RELAXED_SHARE - progress) / (RELAXED_SHARE - begin));
    this.allowance = Math.max(
      this.workspace.tolerances.feasible,
      Math.min(Number.MAX_VALUE, this.firstAllowance * left ** RELAXATION_POWER),
    );
  }

  private near(i: number, reach: number): number {
    const low = Math.max(0, i - reach);
    return low + Math.floor(this.random() * (Math.min(this.population.length - 1, i + reach) - low + 1));
  }

  private replaces(i: number): boolean {
    const { child, allowance } = this;
    const present = this.population[i];
    const isAllowed = child.violation <= allowance && present.violation <= allowance;
    if (!(isAllowed ? this.cost(i, child) <= this.cost(i, present) : child.violation <= present.violation))
      return false;
    present.x.set(child.x);
    present.objectives.set(child.objectives);
    present.violation = child.violation;
    return true;
  }

  private cost(i: number, { objectives }: Individual): number {
    const { extents } = this;
    let height = -Infinity;
    let sum = 0;
    for (let o = 0; o < extents.length; o++) {
      const above = (objectives[o] - this.island.targets[i * extents.length + o]) / extents[o];
      height = Math.max(height, above);
      sum += above;
    }
    return height + AUGMENTATION * sum;
  }

  private evaluate(individual: Individual): Individual {
    const { workspace } = this;
    const { objectives } = individual;
    workspace.z.set(individual.x);
    const rows = workspace.evaluator.writtenValues(workspace.z);
    individual.violation = rows ? workspace.writtenViolation(rows) : Infinity;
    for (let o = 0; rows && o < objectives.length; o++) objectives[o] = rows[o];
    return individual;
  }
}
