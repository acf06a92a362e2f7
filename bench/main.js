/** Runs the suites that are named, or all of them. Exits with 1 if an answer fails its check. */

import { mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import { removeScratch } from "./support/processes.js";
import { tabulate } from "./support/table.js";

const SUITES = {
  peers: "Example 1 to IGD 0.01 against SciPy, over the second to sixth solves of a new engine",
  processes: "The same as whole processes that write their points in binary",
  startup: "The README's first command, report included, against Node's own start",
  slsqp: "A concave and a constrained front against an ε-constraint SLSQP sweep",
  portfolio: "500 assets with a dense covariance matrix against that sweep",
  linear: "Linear models against a warm-started sweep of weights by HiGHS",
  integer: "A knapsack and a choice of sites against an ε-constraint loop over SciPy's milp",
  proof: "Runs with --prove against the same without, on two threads",
  imports: "A heated plate from an .nl file against the same one written with loops",
  ipopt: "Power grids and a heated plate against a warm-started Ipopt sweep",
  ends: "Twelve large sparse models: the ends of each front against Ipopt's",
  dense: "The blocked factorisation against its plain twin and LAPACK",
  sparse: "The sparse factorisation on grids, networks, trajectories and regressions",
  example: "Example 1 at n = 1000 as a command, on one thread and on two",
  size: "Ten times the variables: time and peak memory",
  boxes: "Ten times the boxes, up to a million",
  threads: "Two threads against the machine's ceiling",
  projected: "The speed-up that scale projects for 16 and 64 threads",
  small: "Small problems with the default threads and with one",
  check: "The share of a solve that goes into checking its points and proving its front",
  saving: "The cost of saving state",
  models: "Evaluations of models that give only values",
  budget: "IGD+ from 100, 300 and 3,000 evaluations, beside NSGA-II and random sampling",
  bayesian: "IGD+ from 100 evaluations, beside BoTorch's qLogNEHVI and NSGA-II",
  waiting: "Threads on a model that waits, measured and projected, and a model that fails at random",
  sweep: "200 small cases against their one-thread solves",
  queue: "The cost of an evaluation at which the queue pays",
};

const USAGE = `Usage: npm run bench -- [SUITE...] [--rounds N] [--quick] [--out FILE]

${Object.entries(SUITES)
  .map(([name, title]) => `  ${name.padEnd(11)}${title}`)
  .join("\n")}

  --rounds N   Times are medians of this many rounds (3 to 9, by suite)
  --quick      Smaller sizes and one round: to see that it runs, not for figures
  --out FILE   Where the JSON goes (runs/bench.json)

The peers need python3 with NumPy and SciPy, or another Python named in PYTHON. The queue needs redis-server.
The suite bayesian needs BoTorch in that Python.
Ipopt needs a C compiler, and IPOPT_PREFIX set to the folder of
  micromamba create -p FOLDER -c conda-forge ipopt=3.14 "libblas=*=*openblas"`;

function readArguments() {
  const [string, boolean] = [{ type: "string" }, { type: "boolean" }];
  try {
    const options = { rounds: string, out: string, quick: boolean, help: boolean };
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name));
    if (unknown) throw new Error(`There is no suite "${unknown}".`);
    if (!/^[1-9]\d*$/.test(values.rounds ?? "1")) throw new Error("--rounds takes a whole number from 1.");
    if (!values.help) return { ...values, names: positionals.length > 0 ? positionals : Object.keys(SUITES) };
    console.log(USAGE);
    process.exit(0);
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`);
    process.exit(2);
  }
}

const { names, rounds, quick = false, out = "runs/bench.json" } = readArguments();
const machine = { cpu: cpus()[0]?.model, cores: availableParallelism(), node: process.versions.node };
const results = { machine, quick, suites: {} };
const settings = { quick, rounds: (usual) => Number(rounds ?? (quick ? 1 : usual)) };
console.log(
  `${machine.cpu}, ${machine.cores} cores, Node ${machine.node}${quick ? "; quick, so not for figures" : ""}`,
);
mkdirSync(dirname(out), { recursive: true });
for (const name of names) {
  console.log(`\n${name}: ${SUITES[name]}`);
  const suite = (results.suites[name] = { title: SUITES[name], rows: [] });
  try {
    const { default: measure } = await import(`./suites/${name}.js`);
    for await (const row of measure(settings)) suite.rows.push(row);
  } catch (error) {
    suite.error = error.message;
  }
  console.log([tabulate(suite.rows), suite.error && `FAILED: ${suite.error}`].filter(Boolean).join("\n"));
  if (suite.error || suite.rows.some(({ correct }) => !correct)) process.exitCode = 1;
  writeFileSync(out, `${JSON.stringify(results, null, 2)}\n`);
  removeScratch();
}
console.log(`\nWritten to ${out}`);
