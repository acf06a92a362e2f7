/** Chooses the order of elimination by the work that it predicts. The dearer orderings run only where they can pay. */
import { nestedDissection } from "../ordering/dissection.js";
import { graphOf, type Lists, nodesLabelled, subgraph } from "../ordering/graph.js";
import { minimumDegree } from "../ordering/minimum-degree.js";
import { matchRows, pairUp } from "../ordering/pairs.js";
import type { SymmetricPattern } from "../symmetric.js";
import { type EliminationTree, eliminationTree } from "./tree.js";

/** Multiply-adds for each entry of K, above which a few hundred factorisations repay pairing, and dissection. */
const WORTH_PAIRING = 30;
const WORTH_DISSECTING = 200;

interface Candidate extends EliminationTree {
  /** The multiply-adds, if every matched row must wait for a matched variable. */
  delayedWork: number;
}

/** `excess` is 1 for a matched variable and -1 for a matched row. A subtree delays what does not cancel within it. */
function withDelays(tree: EliminationTree, excess: Int32Array): Candidate {
  const { order, parents, counts } = tree;
  const sums = order.map((unknown) => excess[unknown]);
  let delayedWork = 0;
  for (let j = 0; j < order.length; j++) {
    delayedWork += (counts[j] + Math.abs(sums[j])) ** 2 / 2;
    if (parents[j] >= 0) sums[parents[j]] += sums[j];
  }
  return { ...tree, delayedWork };
}

/** The partners of some unknowns, by their places in that list. */
function among(unknowns: Int32Array, partners: Int32Array): Int32Array {
  const places = new Int32Array(partners.length).fill(-1);
  unknowns.forEach((unknown, place) => (places[unknown] = place));
  return unknowns.map((unknown) => places[partners[unknown]] ?? -1);
}

/** The unknowns that are marked as dense come last. */
export function chooseOrder(pattern: SymmetricPattern, isDense: Uint8Array): EliminationTree {
  const { size, columns } = pattern;
  const whole = graphOf(pattern);
  const [sparse, dense] = [nodesLabelled(isDense, 0), nodesLabelled(isDense, 1)];
  const graph = subgraph(whole, sparse);
  const analyse = (nodes: Int32Array): EliminationTree => {
    const order = new Int32Array(size);
    for (let k = 0; k < nodes.length; k++) order[k] = sparse[nodes[k]];
    order.set(dense, nodes.length);
    return eliminationTree(whole, order);
  };
  const first = analyse(minimumDegree(graph));
  if (!pattern.partners && first.work < WORTH_PAIRING * (size + columns.length)) return first;

  const signs = Int8Array.from(sparse, (unknown) => pattern.signs[unknown]);
  const partners = pattern.partners ? among(sparse, pattern.partners) : matchRows(graph, signs);
  const excess = new Int32Array(size);
  for (let k = 0; k < sparse.length; k++) if (partners[k] >= 0) excess[sparse[k]] = signs[k];
  const pairs = pairUp(graph, partners);
  const orderPairs = (ordering: (graph: Lists) => Int32Array): Candidate =>
    withDelays(analyse(pairs.expand(ordering(pairs.graph))), excess);
  const single = withDelays(first, excess);
  const paired = excess.includes(1) ? orderPairs(minimumDegree) : single;
  const best = pattern.partners || paired.delayedWork < single.delayedWork ? paired : single;
  if (best.work < WORTH_DISSECTING * (size + columns.length)) return best;

  const dissected =
    best === single ? withDelays(analyse(nestedDissection(graph)), excess) : orderPairs(nestedDissection);
  return dissected.delayedWork < best.delayedWork ? dissected : best;
}
