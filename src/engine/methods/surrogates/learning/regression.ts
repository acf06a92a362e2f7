/**
 * Two Gaussian processes over the same sites, of which each output takes the one that predicts it better. So a rough
 * output does not spoil the smooth ones. The likelihood has local maxima, such as one that takes short waves for noise,
 * and so a process that serves no output starts afresh from time to time, on the output that is fitted worst.
 */

import { Kernel } from "./kernel.js";
import { GaussianProcess, type Site } from "./process.js";
import { NO_WARP, type Warp } from "./warps.js";

interface Expert {
  kernel: Kernel;
  warps: Warp[];
  /** The fits since it last served an output. */
  idle: number;
}

/** The rival process has to lower an error to this share. */
const BETTER = 0.85;
/** It is not tried on errors below this. */
const SMALL_ERROR = 1e-4;
/** An idle process is tuned for so many fits. */
const TRIAL = 6;
/** It starts afresh after so many. */
const ROUND = 12;
/** The scales that it starts with lie between these. */
const FRESH_SCALES = [3, 30];

export class Regression {
  /** Those that serve an output. */
  processes: GaussianProcess[] = [];
  experts: [Expert, Expert];

  constructor(
    private readonly d: number,
    readonly outputs: number,
    private readonly random: () => number,
  ) {
    const warps = new Array<Warp>(outputs).fill(NO_WARP);
    this.experts = [
      { kernel: new Kernel(d), warps, idle: 0 },
      { kernel: new Kernel(d), warps, idle: ROUND - 1 },
    ];
  }

  /** Unless it `mayLearn`, it keeps the kernels and the warps as they are. */
  fit(sites: Site[], mayLearn: boolean): void {
    const { experts, random } = this;
    const [main, rival] = experts;
    const fitted = ({ kernel, warps }: Expert): GaussianProcess =>
      new GaussianProcess(kernel, sites, warps, Number(mayLearn), random);
    const first = fitted(main);
    const errors = first.outputs.map(({ error }) => error);
    const worst = errors.indexOf(Math.max(...errors));
    const isTried = rival.idle === 0 || (mayLearn && rival.idle <= TRIAL && errors[worst] > SMALL_ERROR);
    const both = isTried ? [first, fitted(rival)] : [first];
    errors.forEach((error, o) => both[Number(isTried && both[1].outputs[o].error < BETTER * error)].served.push(o));
    this.processes = both.filter(({ served }) => served.length > 0);
    if (!mayLearn) return;

    both.forEach((process, at) => {
      experts[at].warps = process.outputs.map(({ warp }) => warp);
      process.tune(experts[at].kernel, process.served.length > 0 ? process.served : [worst]);
    });
    if (first.served.length === 0) experts.reverse();
    experts[1].idle = this.processes.length === 2 ? 0 : experts[1].idle + 1;
    if (experts[1].idle < ROUND) return;
    const scale = FRESH_SCALES[0] * (FRESH_SCALES[1] / FRESH_SCALES[0]) ** random();
    experts[1] = { kernel: new Kernel(this.d, scale), warps: experts[0].warps, idle: 1 };
  }
}
