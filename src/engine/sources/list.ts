/** The one list of the sources of starts, by the stage of a run at which they are asked. */

import { isPurelyDiscrete } from "../../manifold/discrete/domains.js";
import { COLUMNS } from "../geometry/columns.js";
import type { Session } from "../session.js";
import { BranchAndBound } from "./branch-and-bound.js";
import { Crossings } from "./crossings.js";
import { Ends } from "./ends.js";
import { Enumeration } from "./enumeration.js";
import { Gaps } from "./gaps.js";
import { InTurn } from "./in-turn.js";
import { Junctions } from "./junctions.js";
import { MixedInteger } from "./mixed-integer.js";
import { Multistart } from "./multistart.js";
import { Neighbours } from "./neighbours.js";
import { Population } from "./population.js";
import { Sandwich } from "./sandwich.js";
import type { StartSource } from "./source.js";

/** A point this many cells behind another is on a front of its own. */
const OTHER_FRONT = 0.05;

/** Where local solves from samples have found no point. */
export function firstSources(session: Session): StartSource[] {
  const { program, plan } = session;
  const asked = plan.starts ? [new Multistart(session, COLUMNS)] : [];
  return [...(program.discrete.length > 0 ? exhaustiveSources(session) : []), ...populations(session), ...asked];
}

/** On the grid that is searched for further pieces, which is a coarse one unless it `isLast`. Surrogates may have searched already. */
export function exploringSources(session: Session, isLast: boolean, isSearched = false): StartSource[] {
  const isWhole = isSearched || needsNoSamples(session);
  const multistart = session.plan.starts !== undefined || !isWhole ? [new Multistart(session, COLUMNS)] : [];
  // Two rounds of local solves show how rugged the problem is, and so what a population is worth.
  const sampling = [...multistart, ...multistart, ...(isWhole ? [] : populations(session))];

  return [...(isLast ? [] : choiceSources(session)), ...(sampling.length > 0 ? [new InTurn(session, sampling)] : [])];
}

/** On each grid that the user has asked for. Junctions change the written points, which the choices then have to face. */
export function closingSources(session: Session): StartSource[] {
  const { program, plan } = session;
  const choices = choiceSources(session);
  if (program.discrete.length > 0) {
    const first = plan.dimension > 0 ? [...choices, new Junctions(session), new Ends(session)] : [];
    return [...first, ...choices];
  }
  const searches = [Gaps, Crossings].filter((Source) => plan.starts !== 0 && Source.suits(session));
  const proof = plan.convex && plan.geometry === "columns" && !session.scales.cutoffs ? [new Sandwich(session)] : [];
  return [...searches.map((Source) => new Source(session)), new Ends(session), ...proof];
}

/** How the choices will be gone through, for `check`. */
export function choiceMethod(run: Pick<Session, "program" | "plan">): "enumeration" | "branch-and-bound" | "search" {
  if (!MixedInteger.suits(run) && Enumeration.suits(run)) return "enumeration";
  return run.program.convex ? "branch-and-bound" : "search";
}

function needsNoSamples(session: Session): boolean {
  const { program, plan } = session;
  const level = session.level!;
  if (program.discrete.length > 0 && Enumeration.suits(session))
    return program.convexPatches || isPurelyDiscrete(program);
  if (program.convex) return true;
  // A wide run has had its starts beside the anchors. It needs more only if they have led to different fronts.
  return (
    plan.isWide && !Population.suits(session) && !level.points().some((point) => level.isBehind(point, OTHER_FRONT))
  );
}

function populations(session: Session): StartSource[] {
  return Population.suits(session) ? [new Population(session)] : [];
}

function choiceSources(session: Session): StartSource[] {
  const { program, plan } = session;
  if (program.discrete.length === 0 || plan.starts === 0) return [];
  if (MixedInteger.suits(session) || Enumeration.suits(session)) return exhaustiveSources(session);
  // Good points make an exact search short. A search that only guides ends near good points, not on them.
  const [neighbours, others] = [new Neighbours(session), exhaustiveSources(session)];
  return program.convex ? [neighbours, ...others] : [...others, neighbours];
}

/** The method that goes through all choices, if one suits. */
function exhaustiveSources(session: Session): StartSource[] {
  const Source = [MixedInteger, Enumeration, BranchAndBound].find((each) => each.suits(session));
  return Source ? [new Source(session)] : [];
}
