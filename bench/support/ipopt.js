/** Ipopt as a peer, on a problem of two objectives. Points are pairs of objectives, in the signs that are minimised. */

import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { nlText } from "./nl.js";
import { run, scratch } from "./processes.js";
import { rangesOf } from "./quality.js";
import { importSource } from "./source.js";

const { loadProblem } = await importSource("src/problem/load.ts");

/** Ipopt widens bounds by 1e-8, so it can undercut an end by a little. As shares of the ranges. */
const END_TOLERANCE = 1e-5;
/**
 * To break a tie, Ipopt holds an objective this close to its least value. A front without a tie falls further between
 * these two levels than between the last and its end, so an end may be that much behind, and the tolerance more.
 */
const [TIE_LEVELS, TIE_TOLERANCE] = [[1e-5, 1e-7], 1e-3];
/** With 100 cells, each point of the front is within this of being dominated by one of ours. */
const FRONT_TOLERANCE = 0.01;
const MOST_VIOLATION = 1e-6;

export async function buildIpopt() {
  const [source, program] = [fileURLToPath(new URL("../peers/ipopt.c", import.meta.url)), scratch()];
  const prefix = process.env.IPOPT_PREFIX;
  const includes = ["coin-or", "asl"].map((folder) => `-I${prefix}/include/${folder}`);
  const libraries = [`-L${prefix}/lib`, `-Wl,-rpath,${prefix}/lib`, "-lipopt", "-lasl", "-lm", "-ldl"];
  try {
    await run("cc", ["-O2", "-w", source, ...includes, ...libraries, "-o", program]);
  } catch (cause) {
    throw new Error("Ipopt needs a C compiler, and its folder in IPOPT_PREFIX: see --help.", { cause });
  }
  return program;
}

export class IpoptPeer {
  /** Writes the problem's files: `path` for paretobox, and one .nl file for each objective. */
  static async of(program, definition) {
    const path = scratch(".json");
    writeFileSync(path, JSON.stringify(definition));
    const problem = await loadProblem(path);
    const files = [0, 1].map(() => scratch(".nl"));
    files.forEach((file, objective) => writeFileSync(file, nlText(problem, objective)));
    return Object.assign(new IpoptPeer(), { program, path, problem, files });
  }

  async call(objective, words, input) {
    const env = { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };
    const { stdout, seconds } = await run(this.program, [this.files[objective], ...words], { env, input });
    const lines = stdout.trim().split("\n");
    return { seconds, lines: lines.map((line) => line.split(" ").map(Number)) };
  }

  /** Minimises one objective alone, and then with the other at most each level. */
  async minimise(objective, levels) {
    const { seconds, lines } = await this.call(objective, ["solve", "inf", ...levels.map(String)]);
    const points = lines.map(([isSolved, own, other]) => isSolved && (objective === 0 ? [own, other] : [other, own]));
    return { seconds, points };
  }

  /**
   * For each objective: its minimum, and then the other held at these shares of its range. A failure is 0 in `sweeps`.
   * `seconds` leaves out the two solves that find the ranges, since the sweeps repeat them.
   */
  async sweep(shares) {
    const ends = [];
    for (const objective of [0, 1]) ends.push(...(await this.minimise(objective, [])).points);
    if (ends.includes(0)) return { seconds: NaN, sweeps: ends.map((end) => [end]) };
    const results = [];
    for (const [objective, other] of [
      [0, 1],
      [1, 0],
    ]) {
      const [least, most] = [ends[other][other], ends[objective][other]];
      results.push(
        await this.minimise(
          objective,
          [...shares, ...TIE_LEVELS].map((share) => least + share * (most - least)),
        ),
      );
    }
    return { seconds: results[0].seconds + results[1].seconds, sweeps: results.map(({ points }) => points) };
  }

  /** Holds rows of paretobox's table against a sweep. Its ends are evaluated again, by the AMPL solver library. */
  async compare(rows, sweeps) {
    const { objectives, lower } = this.problem;
    const ours = rows.map((row) => objectives.map(({ sign }, k) => sign * row[k]));
    const ranges = rangesOf(ours);
    const places = [0, 1].map((k) => ours.reduce((best, point, p) => (point[k] < ours[best][k] ? p : best), 0));
    const input = places.map((p) => rows[p].subarray(2, 2 + lower.length).join(" ")).join("\n");
    const { lines: ends } = await this.call(0, ["judge"], input);
    const theirs = sweeps.flat().filter(Boolean);
    const behind = (point, other, k) => (point[k] - other[k]) / ranges[k];
    const largest = (values) => Math.max(...values.flat());
    const endBehind = largest(ends.map((end, k) => theirs.map((point) => behind(end, point, k))));
    const tieBehind = largest(
      ends.map((end, k) => {
        const [near, nearest] = sweeps[1 - k].slice(-2);
        const isComparable = near && nearest && behind(nearest, end, k) < TIE_LEVELS[0];
        return isComparable ? behind(end, nearest, 1 - k) - Math.abs(behind(nearest, near, 1 - k)) : 0;
      }),
    );
    const frontBehind = largest(
      theirs.map((point) => Math.min(...ours.map((own) => Math.max(behind(own, point, 0), behind(own, point, 1))))),
    );
    const violation = largest(ends.map((end) => end[2]));
    const agrees =
      theirs.length > 0 && endBehind < END_TOLERANCE && tieBehind < TIE_TOLERANCE && frontBehind < FRONT_TOLERANCE;
    const ipoptFailures = sweeps.flat().length - theirs.length;
    return {
      ipoptFailures,
      endBehind,
      tieBehind,
      frontBehind,
      violation,
      correct: agrees && violation < MOST_VIOLATION,
    };
  }
}
