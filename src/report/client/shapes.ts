/** The curves and surfaces through the points, and their special points. */

import { trianglesOfSurface } from "../../manifold/shape/triangles.js";
import { normalized } from "../../manifold/shape/vectors.js";
import type { Dataset } from "./dataset.js";
import { byId, element, refill } from "./dom.js";
import { formatNumber, plotText } from "./format.js";
import { hoverText } from "./markers.js";
import type { Shapes } from "./payload.js";
import { ACCENT, type Attributes, BLUE, INK, type Trace } from "./plotly.js";
import type { Series } from "./series.js";

type Special = Shapes["special"][number];

const MARKS: Record<string, Attributes> = {
  fold: { name: "Folds", marker: { symbol: "diamond", color: ACCENT } },
  branch: { name: "Branch points", marker: { symbol: "square", color: INK } },
  switch: { name: "Switches", marker: { symbol: "diamond-open", color: INK, line: { width: 2 } } },
};
/** The list names the place of a special point by this many values at most. */
const MAX_NAMED = 3;

const typeOf = (axes: number[]): string => (axes.length === 3 ? "scatter3d" : "scatter");

/** Empty unless each axis has values. */
function along<T>(data: Dataset, axes: number[], valuesOf: (name: string) => T[] | undefined): Attributes[] {
  const lists = axes.map((column) => valuesOf(data.name(column)));
  return lists.includes(undefined) ? [] : [Object.fromEntries(lists.map((list, i) => ["xyz"[i], list]))];
}

export function lineTraces(data: Dataset, axes: number[]): Trace[] {
  const look = {
    type: typeOf(axes),
    mode: "lines",
    line: { color: BLUE, width: axes.length === 3 ? 3 : 1.5 },
    showlegend: false,
    hoverinfo: "skip",
  };
  return data.payload.shapes
    .flatMap(({ lines }) => along(data, axes, (name) => lines?.[name]))
    .map((places) => ({ ...look, ...places }));
}

/** Those of a zero set are made when they are first drawn. */
function trianglesIn(data: Dataset, shapes: Shapes): number[] {
  if (!shapes.surface || shapes.triangles.length > 0) return shapes.triangles;
  const { first, names, width, isBesideLimit } = shapes.surface;
  const columns = names.map((name) => data.variables.find((column) => data.name(column) === name)!);
  const planes = shapes.surface.planes.map((plane) => plane?.map((tangent) => normalized(Float64Array.from(tangent))));
  const places = planes.map((_, at) =>
    Float64Array.from(columns, (column, j) => data.value(column, first + at) / width[j]),
  );
  return (shapes.triangles = trianglesOfSurface({ places, planes, isBesideLimit })
    .flat()
    .map((at) => first + at));
}

/** The triangles whose corners are all in the series. */
export function surfaceTraces(data: Dataset, axes: number[], { role, points, color, scale, name }: Series): Trace[] {
  const vertices = new Map(points.map((point, at) => [point, at]));
  const corners: number[][] = [[], [], []];
  for (const triangles of role === "pareto" ? data.payload.shapes.map((shapes) => trianglesIn(data, shapes)) : []) {
    for (let at = 0; at < triangles.length; at += 3) {
      const own = corners.map((_, c) => vertices.get(triangles[at + c]));
      if (!own.includes(undefined)) own.forEach((vertex, c) => corners[c].push(vertex!));
    }
  }
  const [[i, j, k], [x, y, z]] = [corners, axes.map((column) => data.values(column, points))];
  const paint = scale ? { intensity: data.values(scale.column, points), coloraxis: "coloraxis" } : { color };
  const text = points.map((point) => hoverText(data, axes, point));
  const lighting = { ambient: 0.7, diffuse: 0.5, specular: 0.05 };
  return i.length > 0
    ? [{ type: "mesh3d", legendgroup: name, points, x, y, z, i, j, k, ...paint, lighting, hoverinfo: "text", text }]
    : [];
}

export function specialTraces(data: Dataset, axes: number[]): Trace[] {
  const all = data.payload.runs.length === 1 ? data.payload.shapes[0].special : [];
  return Object.entries(MARKS).flatMap(([kind, { name, marker }]) => {
    const own = all.filter((special) => special.kind === kind && isShown(data, axes, special));
    const look = {
      type: typeOf(axes),
      mode: "markers",
      name,
      marker: { ...(marker as Attributes), size: axes.length === 3 ? 5 : 11 },
      hoverinfo: "text",
      text: own.map((special) => plotText(inWords(data, special))),
    };
    return along(data, axes, (column) =>
      own[0]?.values[column] === undefined ? undefined : own.map(({ values }) => values[column]),
    ).map((places) => ({ ...look, ...places }));
  });
}

/** A fold is one only in a view that has its variable. */
function isShown(data: Dataset, axes: number[], { kind, of }: Special): boolean {
  return kind !== "fold" || axes.some((column) => data.name(column) === of);
}

function inWords(data: Dataset, { kind, of, becomes, isBracketed, values }: Special): string {
  const scalars = data.variables.filter((column) => !data.name(column).includes("["));
  const named =
    kind === "switch"
      ? data.objectives.slice(0, 1)
      : (scalars.length > 0 ? scalars : data.variables).slice(0, MAX_NAMED);
  const columns =
    kind === "fold" ? new Set([...data.variables.filter((column) => data.name(column) === of), ...named]) : named;
  const place = [...columns]
    .map((column) => `${data.name(column)} = ${formatNumber(values[data.name(column)], 5)}${data.unit(column)}`)
    .join(", ");
  if (kind === "switch") return `From ${isBracketed ? "about " : ""}${place} on, ${of} is ${becomes}.`;
  return kind === "fold" ? `${of} turns back at ${place}.` : `Curves meet at ${place}.`;
}

/** Switches at one place make one sentence. */
function sentencesOf(data: Dataset, all: Special[]): string[] {
  const sentences = new Map<string, string>();
  for (const special of all) {
    const [text, change] = [inWords(data, special), `${special.of} is ${special.becomes}.`];
    const key = special.kind === "switch" ? text.slice(0, -change.length) : text;
    sentences.set(key, sentences.has(key) && key !== text ? `${sentences.get(key)!.slice(0, -1)}; ${change}` : text);
  }
  return [...sentences.values()];
}

export function drawSpecial(data: Dataset): void {
  const { shapes, runs } = data.payload;
  const lines = shapes.flatMap(({ special }, run) =>
    sentencesOf(data, special).map((text) => (runs.length > 1 ? `${data.runLabel(run)}: ${text}` : text)),
  );
  byId("special").hidden = lines.length === 0;
  const list = element("ul", {}, ...lines.map((line) => element("li", {}, line)));
  const title = data.objectives.length > 0 ? "Along the front" : "Special points";
  refill(byId("special"), [element("h2", {}, title), element("div", { className: "scroll" }, list)]);
}
