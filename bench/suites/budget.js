import { nsga2, randomSampling } from "../peers/nsga2.js";
import { DESIGNS, frontOf, problemOf } from "../problems/costly.js";
import { igdPlus, rowsOf } from "../support/quality.js";
import { withEngine } from "../support/timing.js";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** IGD+ is the median over the seeds. The peers are judged by all that they evaluated, and paretobox by what it writes. */
export default withEngine(1, async function* ({ rounds, quick }, engine) {
  const seeds = Array.from({ length: rounds(3) }, (_, i) => i + 1);
  for (const [name, design] of Object.entries(DESIGNS)) {
    const { truth } = design;
    const front = await frontOf(design, engine);
    // Noise would flatter whoever has most points, so those are judged by their values without it.
    const inputs = new Map();
    const compute = (x) => {
      const values = design.compute(x);
      if (truth) inputs.set(values.join(), x);
      return values;
    };
    const judge = (points) => igdPlus(front, truth ? points.map((point) => truth(inputs.get(point.join()))) : points);
    for (const budget of quick ? [100] : [100, 300, 3000]) {
      const runs = [];
      for (const seed of seeds)
        runs.push(await engine.solve(problemOf({ ...design, compute }), { seed, maxEvaluations: budget }));
      const ours = median(runs.map(({ objectives }) => judge(rowsOf(objectives))));
      const [random, genetic] = [randomSampling, nsga2].map((peer) =>
        median(seeds.map((seed) => judge(peer({ ...design, compute }, budget, seed)))),
      );
      yield {
        design: name,
        budget,
        evaluations: median(runs.map(({ summary }) => summary.evaluations)),
        paretobox: ours,
        nsga2: genetic,
        random,
        ownMillisecondsEach: median(runs.map(({ summary }) => (1000 * summary.solveSeconds) / summary.evaluations)),
        correct: ours < random && runs.every(({ summary }) => summary.evaluations <= budget),
      };
    }
  }
});
