/** What a run leaves for its user: the summary, and the table of points. */

import type { Proof } from "../engine/results/proof.js";
import type { SpecialPoint } from "../engine/results/switches.js";
import type { Verified } from "../engine/results/verified.js";
import type { Problem, VariableBlock } from "../problem/problem.js";
import type { StoredTable } from "./table.js";

export type Status = "complete" | "budget" | "interrupted" | "waiting" | "empty";

/** The names behind each group of columns, in the order of the table. */
export interface Names {
  objectives: string[];
  variables: string[];
  /** One for each `lambda[...]` column. A zero set has none. */
  constraints: string[];
}

/** Along axis i, a point p lies in box floor((p[i] - lower[i]) / width[i]); in parameter space, with TIE added first. */
export interface GridSummary {
  /** The axes are the objectives, in the user's own signs, or else the variables. */
  space: "objective" | "parameter";
  lower: number[];
  width: number[];
}

/** The content of summary.json. */
export interface Summary {
  /** The problem's name. */
  problem: string;
  status: Status;
  /** What was found and why the run stopped. */
  message: string;
  warnings: string[];
  /** Whether the points are proved to be the whole set, and how. Older runs have none. */
  proof?: Proof;
  /** What the checker has seen of the points. Older runs have none. */
  verified?: Verified;
  /** Boxes in the covering, dominated ones too. */
  boxes: number;
  /** Rows of the table. */
  points: number;
  /** Connected pieces among those rows. */
  pieces: number;
  /** On curves. Absent where they were not sought, and in older runs. */
  special?: Special[];
  /** Starts that were tried. */
  starts: number;
  /** Waves of the continuation. */
  steps: number;
  evaluations: number;
  failedEvaluations: number;
  /** For each corrector of a front: how often it was tried, and how often it gave the answer. Older runs have none. */
  correctors?: Record<string, { tried: number; answered: number }>;
  /** The largest `_residual`. */
  residual: number;
  /** From the problem read to the last box merged. */
  solveSeconds: number;
  threads: number;
  /** Batches that workers took; the calling thread did the rest of the work. */
  workerBatches: number;
  /** The objectives, the variables, `alpha[objective]`, `lambda[constraint]`, `_residual`, `_dominated`. */
  columns: string[];
  /** One for each objective. Empty for a zero set. */
  senses: ("minimize" | "maximize")[];
  /** Of the objectives that have one, by name. Absent if none has. */
  units?: Record<string, string>;
  variables: BlockSummary[];
  grid: GridSummary;
  options: Record<string, unknown>;
  versions: { paretobox: string; node: string; format: number };
}

export interface Special extends Omit<SpecialPoint, "objectives" | "x"> {
  /** The objectives and the scalar variables. A choice among labels is its position, from 1. */
  values: Record<string, number>;
}

/** A scalar, a vector or a matrix of variables. A bound is one number for all its elements, or one each; null is infinite. */
export interface BlockSummary extends Pick<VariableBlock, "name" | "size" | "shape" | "type" | "labels" | "unit"> {
  lower: Bound;
  upper: Bound;
  values?: number[];
}

export type Bound = number | null | (number | null)[];

/**
 * The points of a run, read a row at a time so that no copy of the whole is needed.
 *
 * With g the objectives, negated where maximised, and c the constraints as left - right (right - left for
 * `>=`), a row satisfies  sum(alpha[i] * grad g[i]) + sum(lambda[j] * grad c[j]) = 0  in the variables off
 * their bounds, in the user's units, with alpha >= 0 summing to 1. An inactive constraint has lambda 0.
 */
export interface PointTable {
  readonly rows: number;
  /** Writes one row, in the order of `Summary.columns`. */
  read(row: number, into: Float64Array): void;
  /** Writes only the objectives, if that is cheaper. */
  readObjectives?(row: number, into: Float64Array): void;
  /** For other threads, where the rows lie in shared memory. */
  readonly stored?: StoredTable;
}

export interface Run {
  summary: Summary;
  names: Names;
  table: PointTable;
  /** The lines of trace.jsonl, if it was asked for. */
  trace?: object[];
  /** For the values that the table does not hold. */
  problem?: Problem;
  /** Of a zero set that has just been solved: its curves and special points, with all variables. */
  traced?: { lines: Float64Array[][]; special: SpecialPoint[] };
}

/** For each column of variables, the block that it belongs to. */
export function blockOfEach({ variables }: Summary): BlockSummary[] {
  return variables.flatMap((block) => new Array<BlockSummary>(block.size ?? 1).fill(block));
}

/** By column of the table. Such a column holds positions from 1, and points.csv has the labels in their place. */
export function labelsOf(summary: Summary): Map<number, string[]> {
  const first = summary.senses.length;
  return new Map(blockOfEach(summary).flatMap(({ labels }, j) => (labels ? [[first + j, labels]] : [])));
}

/** By the name of a column. */
export function unitsOf(summary: Summary): Map<string, string> {
  const { columns, senses, units = {} } = summary;
  const ofVariables = blockOfEach(summary).flatMap(({ unit }, j): [string, string][] =>
    unit ? [[columns[senses.length + j], unit]] : [],
  );
  return new Map([...ofVariables, ...Object.entries(units)]);
}
