import { Session } from "node:inspector/promises";
import { powerGrid } from "../problems/large/power-grid.js";
import { bundleSource } from "../support/source.js";

/** The checker, what calls it for each point, and the proof by planes. */
const CHECKING =
  /^src\/(checker\/|manifold\/(gate|duality)\.ts|engine\/(methods\/sandwich\/planes|results\/verified)\.ts)/;
/** The part of that which no other thread can share. */
const SERIAL = /^src\/(checker\/(listing|sandwich)|engine\/(methods\/sandwich\/planes|results\/verified))\.ts/;

const CASES = [
  ["welded-beam", "welded-beam", { cells: 4000 }],
  ["Example 1, n = 10", "paper-1", { set: { n: 10 }, cells: 200 }],
  ["Example 1, n = 1,000", "paper-1", { set: { n: 1000 }, cells: 60 }],
  ["optimal-control", "optimal-control", { cells: 400 }],
  ["a power grid", powerGrid(300), {}],
  ["battery, a month", "battery", { set: { T: 720 } }],
];

/** The share of a one-thread solve that a sampling profiler finds within the check. */
export default async function* () {
  const { exports, sourceAt } = await bundleSource("src/index.ts");
  const profiler = new Session();
  profiler.connect();
  await profiler.post("Profiler.enable");
  for (const [name, problem, options] of CASES) {
    await profiler.post("Profiler.start");
    const { summary } = await exports.solve(problem, { threads: 1, ...options });
    const { nodes } = (await profiler.post("Profiler.stop")).profile;
    const byId = new Map(nodes.map((node) => [node.id, node]));
    const samples = (node, files, isWithin) => {
      const counts = isWithin || files.test(sourceAt(node.callFrame));
      const own = counts && node.callFrame.functionName !== "(idle)" ? node.hitCount : 0;
      return (node.children ?? []).reduce((sum, id) => sum + samples(byId.get(id), files, counts), own);
    };
    const [all, share, serial] = [/^/, CHECKING, SERIAL].map((files) => samples(nodes[0], files, false));
    yield {
      problem: name,
      seconds: summary.solveSeconds,
      share: share / all,
      serial: serial / all,
      target: "< 0.1",
      met: share / all < 0.1,
      correct: summary.status === "complete" && summary.verified.violation <= 1e-7,
    };
  }
  profiler.disconnect();
}
