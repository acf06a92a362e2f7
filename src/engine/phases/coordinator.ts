/**
 * The course of a run: scales, first points, then coverings from coarse to fine.
 *
 * A coarse grid finds the front's extent and is the cheap place to search for further pieces. Its points then
 * seed a finer one, which makes the frontier wide, and leaves a whole front if the run is stopped early.
 */

import { BOXES } from "../geometry/boxes.js";
import { COLUMNS } from "../geometry/columns.js";
import { frontCells } from "../plan.js";
import type { Prover } from "../proof/prover.js";
import { levelsUpTo } from "../scheduling/grids.js";
import type { Session } from "../session.js";
import { closingSources, exploringSources, firstSources } from "../sources/list.js";
import { Multistart } from "../sources/multistart.js";
import { findAnchors } from "./anchors.js";
import type { CostlyModel } from "./costly.js";
import { cover, LAST_MISFIT, MISFIT, settle } from "./covering.js";
import { withCutoffs } from "./endless.js";
import { correctGiven, type GivenStarts } from "./given.js";
import { replaceRefuted } from "./refuted.js";
import { search, searchForFirstPoint } from "./search.js";

/** Small pieces are told apart from their neighbours only on a grid with this share of the usual cells, or more. */
const SEARCHED_SHARE = 1 / 5;
/** Plain boxes on a coarser grid than this hold several sheets of most sets. */
const FEWEST_BOXES = 8;

/** `refinements` are the cells of further grids, each made from the finished one before it. */
export async function coordinate(
  session: Session,
  given: GivenStarts | undefined,
  refinements: number[],
  prover?: Prover,
  costly?: CostlyModel,
): Promise<void> {
  const { plan } = session;
  const isSearched = (await costly?.explore(given)) ?? false;
  if (!isSearched) await session.survey();
  if (!isSearched || costly!.isSmooth) await correctGiven(session, given);
  if (plan.starts === 0 && session.pending.length === 0) throw session.noSolution();
  const [geometry, find] = plan.geometry === "columns" ? [COLUMNS, findFront] : [BOXES, findSet];
  await (isSearched ? followSurrogates(session, costly!) : find(session, prover));
  await prover?.proveGrid(0);
  let cells = plan.cells;
  for (const [at, finer] of refinements.entries()) {
    for (const next of levelsUpTo(plan, finer, cells)) {
      await cover(session, geometry, next, next === finer ? LAST_MISFIT : MISFIT);
    }
    if (geometry.isFront && session.level!.covering.boxes > 0) await closeFront(session);
    await costly?.finish(finer);
    await prover?.proveGrid(1 + at);
    cells = finer;
  }
}

async function findFront(session: Session, prover?: Prover): Promise<void> {
  await withCutoffs(session, async () => {
    await findFirstPoints(session, prover);
    await coverFront(session, session.plan.cells);
  });
}

/** The evaluated points show the front's extent, so the covering needs no coarse grid. */
async function followSurrogates(session: Session, costly: CostlyModel): Promise<void> {
  const { cells } = session.plan;
  // Where no seed converges, the surrogates may only have been too rough, and are better by the end of their search.
  for (const isLastTry of [false, true]) {
    const seeds = costly.isSmooth ? await costly.correctSeeds(isLastTry) : undefined;
    if (seeds && session.pending.length > 0) {
      await cover(session, COLUMNS, cells, MISFIT);
      await search(session, COLUMNS, seeds, MISFIT);
      const probes = costly.isRugged ? undefined : costly.probes();
      if (probes) await search(session, COLUMNS, probes, MISFIT);
      for (const source of exploringSources(session, true, probes?.areForeseen ?? true))
        await search(session, COLUMNS, source, MISFIT);
      await settle(session, COLUMNS, LAST_MISFIT);
      await closeFront(session);
    }
    if (session.level || !isLastTry) await costly.finish(cells);
    if (session.level) return;
  }
}

/** Even where all KKT points are wanted, the front comes first: only its correctors get past vertices and kinks. */
async function findSet(session: Session, prover?: Prover): Promise<void> {
  const { program, plan, pending } = session;
  const given = pending.slice();
  if (program.objectives > 0) {
    await findFirstPoints(session, prover);
    if (plan.starts !== 0) await coverFront(session, Math.min(frontCells(program), 2 * plan.cells));
    session.pending = [...new Set([...given, ...session.pending])];
  }
  await coverSet(session);
  if (session.level!.covering.boxes === 0) await prover?.findFirstPoint();
  if (session.level!.covering.boxes === 0) throw session.noSolution();
}

/** Where no search is allowed, the anchors give only the scales. */
async function findFirstPoints(session: Session, prover?: Prover): Promise<void> {
  const given = session.pending.slice();
  const mayLook = session.plan.starts !== 0;
  if (mayLook && (await findAnchors(session))) return;
  if (session.program.isEmpty && !session.hasPoints) session.proof = { status: "proved", method: "intervals", gap: 0 };
  await searchForFirstPoint(session, firstSources(session));
  if (!session.hasPoints) await prover?.findFirstPoint();
  if (!session.hasPoints) throw session.noSolution();
  await findAnchors(session, session.pending[0] ?? session.nondominated()[0]);
  if (!mayLook) session.pending = given;
}

async function coverFront(session: Session, cells: number): Promise<void> {
  const { program, plan } = session;
  const levels = plan.dimension === 0 ? [cells] : levelsUpTo(plan, cells);
  const searched = levels.find((each) => each >= frontCells(program) * SEARCHED_SHARE) ?? cells;
  for (const each of levels) {
    await cover(session, COLUMNS, each, each === cells && each !== searched ? LAST_MISFIT : MISFIT);
    const sources = each === searched ? exploringSources(session, each === cells) : [];
    for (const source of sources) await search(session, COLUMNS, source, MISFIT);
    if (each === cells && each === searched) await settle(session, COLUMNS, LAST_MISFIT);
  }
  await closeFront(session);
}

async function closeFront(session: Session): Promise<void> {
  session.proof = undefined;
  for (const source of closingSources(session)) await search(session, COLUMNS, source, LAST_MISFIT);
  const { cells } = session.level!.rules;
  if (!(await replaceRefuted(session))) return;
  await cover(session, COLUMNS, cells, LAST_MISFIT);
  await closeFront(session);
}

async function coverSet(session: Session): Promise<void> {
  const { plan, program } = session;
  const levels = levelsUpTo(plan, plan.cells).filter((each) => each >= Math.min(FEWEST_BOXES, plan.cells));
  const wantsAll = program.objectives === 0 || (plan.keep === "kkt" && !plan.convex);
  for (const each of levels) {
    const misfit = each === plan.cells ? LAST_MISFIT : MISFIT;
    await cover(session, BOXES, each, misfit);
    const isSearched = each === plan.cells || (each === levels[0] && plan.starts === undefined);
    if (wantsAll && isSearched) await search(session, BOXES, new Multistart(session, BOXES), misfit);
  }
}
