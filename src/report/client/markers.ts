/** Traces of points and of the lines that join them. */

import type { Dataset } from "./dataset.js";
import { plotText, shorten } from "./format.js";
import { ACCENT, type Attributes, type Trace } from "./plotly.js";
import type { Series } from "./series.js";

const LARGE_MARKERS = 12;

function coordinates(data: Dataset, axes: number[], points: number[]): Attributes {
  return Object.fromEntries(axes.map((column, i) => ["xyz"[i], data.values(column, points)]));
}

export function hoverText(data: Dataset, axes: number[], point: number): string {
  const columns = new Set([
    ...axes,
    ...data.objectives.slice(0, 8),
    ...(data.choiceColumn < 0 ? [] : [data.choiceColumn]),
  ]);
  const lines = [...columns].map(
    (c) => (c === data.choiceColumn ? "" : `${shorten(data.label(c), 40)} = `) + shorten(data.format(c, point, 5), 80),
  );
  if (data.payload.runs.length > 1) lines.unshift(shorten(data.runLabel(data.runOf(point)), 60));
  if (data.note("_dominated", point)) lines.push("dominated");
  if (!data.hasConverged(point)) lines.push("not converged");
  return lines.map(plotText).join("<br>");
}

export function markerTrace(data: Dataset, axes: number[], series: Series, points: number[], size: number): Trace {
  const { name, role, color, symbol, scale } = series;
  const solid = axes.length === 3;
  // In 3-D, plotly draws a cross about twice as large as a dot of the same size.
  const shrink = role === "rest" ? 0.65 : solid && symbol === "x" ? 0.45 : 1;
  const paint = scale ? { color: data.values(scale.column, points), coloraxis: "coloraxis" } : { color };
  return {
    type: solid ? "scatter3d" : "scatter",
    mode: "markers",
    name,
    legendgroup: name,
    showlegend: !series.isNameless,
    points,
    ...coordinates(data, axes, points),
    marker: { ...paint, symbol, size: size * shrink },
    hoverinfo: "text",
    text: points.map((point) => hoverText(data, axes, point)),
  };
}

/** Close markers merge into a band that only its colour names, so a few are drawn large and the rest small. */
export function showShapes(trace: Trace, phase: number): void {
  const points = trace.points ?? [];
  const step = Math.ceil(points.length / LARGE_MARKERS);
  const size = points.map((_, i) => (i % step === Math.floor(phase * step) ? 11 : 3));
  trace.marker = { ...(trace.marker as Attributes), size, opacity: 1, line: { width: 0 } };
}

/** Rings around the clicked point of a flat view, and around the pinned ones. */
export function ringTrace(data: Dataset, axes: number[], marked: number[]): Trace {
  return {
    type: "scatter",
    mode: "markers",
    showlegend: false,
    hoverinfo: "skip",
    ...coordinates(data, axes, marked),
    marker: { symbol: "circle-open", size: 16, color: ACCENT, line: { width: 3 } },
  };
}

/** The two-objective front through a series, broken at its gaps and wherever a point is not in the series. */
export function curveTrace(data: Dataset, axes: number[], series: Series): Trace {
  const members = new Set(series.points);
  const order = data.points
    .filter((point) => data.note("_piece", point) > 0)
    .sort((a, b) => data.runOf(a) - data.runOf(b) || data.value(axes[0], a) - data.value(axes[0], b));
  const x: (number | null)[] = [];
  const y: (number | null)[] = [];
  order.forEach((point, i) => {
    if (!members.has(point)) return;
    const previous = order[i - 1];
    const joined =
      members.has(previous) &&
      data.runOf(previous) === data.runOf(point) &&
      data.note("_piece", previous) === data.note("_piece", point);
    if (!joined && x.length > 0) {
      x.push(null);
      y.push(null);
    }
    x.push(data.value(axes[0], point));
    y.push(data.value(axes[1], point));
  });
  const line = series.scale ? { color: "#aab2bd", width: 1 } : { color: series.color, width: 1.5 };
  return { type: "scatter", mode: "lines", x, y, line, legendgroup: series.name, showlegend: false, hoverinfo: "skip" };
}

/**
 * Flat views are SVG, which slows with every marker. Keeps one point in each cell of the finest grid on the two axes
 * that leaves at most `quota`, and the extremes: the points dropped lie under or beside those drawn.
 */
export function declutter(data: Dataset, axes: number[], points: number[], quota: number): number[] {
  if (points.length <= quota) return points;
  const extremes: number[] = [];
  const [u, v] = axes.map((column) => {
    const { low, high } = data.range(column, points);
    const values = data.values(column, points);
    extremes.push(...[low, high].map((end) => points[values.indexOf(end)] ?? points[0]));
    return values.map((value) => (value - low) / (high - low));
  });
  for (let cells = 1024; ; cells = Math.floor(cells * 0.8)) {
    const taken = new Map<number, number>();
    for (let i = 0; i < points.length && taken.size <= quota; i++) {
      taken.set(Math.round(u[i] * cells) * 2048 + Math.round(v[i] * cells), points[i]);
    }
    if (taken.size <= quota || cells < 4) return [...new Set([...taken.values(), ...extremes])];
  }
}
