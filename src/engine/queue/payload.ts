/** Some tasks with just the points that they read, for a worker that shares no memory with the coordinator. */

import { PointStore } from "../../cover/storage/point-store.js";
import type { Wave } from "../tasks/task.js";

/** A wave with one chunk, in which points are numbered by their places. */
export function payloadOf({ scales, tasks, chunks }: Wave, recordLength: number): Wave {
  const places = new Map<number, number>();
  const include = (point: number): number => places.get(point) ?? places.set(point, places.size).size - 1;
  const sent = tasks.map(({ work, job }) => ({ work, job: { ...job, points: job.points?.map(include) } }));
  const [store, rows] = [new PointStore(recordLength, chunks), new Float64Array(places.size * recordLength)];
  for (const [point, place] of places) rows.set(store.record(point), place * recordLength);
  return { scales, tasks: sent, chunks: [rows] };
}
