/** One of the costly designs for a peer in another language: a point on each line of input, and its values on one of output. */

import { createInterface } from "node:readline";
import { DESIGNS } from "../problems/costly.js";

const { compute } = DESIGNS[process.argv[2]];
for await (const line of createInterface({ input: process.stdin }))
  console.log(JSON.stringify(compute(JSON.parse(line))));
