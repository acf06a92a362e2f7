/** The covering in parameter space, projected onto two or three variables. */

import type { Dataset } from "./dataset.js";
import { hoverText } from "./markers.js";
import type { Trace } from "./plotly.js";
import type { Series } from "./series.js";

interface Box {
  /** One of the points whose boxes project onto this one. */
  point: number;
  cell: number[];
  lower: number[];
  width: number[];
}

/** Beyond this many faces, their outlines would hide them. */
const MAX_OUTLINED_FACES = 16_000;
/** A box is this much smaller than its cell in 3-D, so that faces of two series never lie in one plane. */
const INSET = 0.004;
const THINNEST_SIDE = 0.35;
/** The corners of a unit square, in order around it. */
const AROUND = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** The axis of runs counts, so that the boxes of a single variable can be drawn in a row for each run. */
export function hasBoxes(data: Dataset, axes: number[]): boolean {
  const gridded = axes.filter((column) => column !== data.runColumn);
  return gridded.length > 0 && data.points.some((p) => gridded.every((c) => data.limit("gridWidth", c, p) >= 0));
}

/** The sides of a scene in which boxes are cubes, as far as that leaves no side too thin to label. */
export function cubicAspect(data: Dataset, axes: number[], points: number[]): Record<string, number> {
  const cells = axes.map((column) => {
    const { low, high, flat } = data.range(column, points);
    return flat ? 1 : 1 + (high - low) / data.limit("gridWidth", column, points[0]);
  });
  const most = Math.max(...cells);
  const sides = cells.map((count) => Math.max(THINNEST_SIDE, count / most) || 1);
  const scale = Math.sqrt(3) / Math.hypot(...sides);
  return { x: scale * sides[0], y: scale * sides[1], z: scale * sides[2] };
}

function project(data: Dataset, axes: number[], points: number[]): Map<string, Box> {
  const boxes = new Map<string, Box>();
  for (const point of points) {
    const box: Box = { point, cell: [], lower: [], width: [] };
    for (const column of axes) {
      const value = data.value(column, point);
      const isRun = column === data.runColumn;
      const origin = isRun ? value - 0.1 : data.limit("gridLower", column, point);
      const width = isRun ? 0.2 : data.limit("gridWidth", column, point);
      // A point on the upper bound belongs to the last box, not to one outside the domain.
      const last = isRun ? 0 : Math.ceil((data.limit("upper", column, point) - origin) / width - 1e-9) - 1;
      const cell =
        width === 0 ? 0 : Math.max(0, Math.min(last, Math.floor((value - origin) / width + data.payload.tie)));
      box.cell.push(cell);
      box.lower.push(origin + cell * width);
      box.width.push(width);
    }
    if (box.lower.every(Number.isFinite)) boxes.set(`${data.runOf(point)}:${box.cell}`, box);
  }
  return boxes;
}

export function rectangleTrace(data: Dataset, axes: number[], series: Series): Trace {
  const boxes = [...project(data, axes, series.points).values()];
  const [x, y] = [0, 1].map((j) =>
    boxes.flatMap(({ lower, width }) => [...[...AROUND, AROUND[0]].map((at) => lower[j] + at[j] * width[j]), null]),
  );
  return {
    type: "scatter",
    mode: "lines",
    x,
    y,
    fill: "toself",
    fillcolor: `${series.color}30`,
    line: { color: series.color, width: 0.7, simplify: false },
    legendgroup: series.name,
    showlegend: false,
    hoverinfo: "skip",
  };
}

/** The outer faces of the boxes, and their outlines. Each face has its own vertices, so a vertex names one point. */
export function cuboidTraces(data: Dataset, axes: number[], series: Series, layer: number): Trace[] {
  const boxes = project(data, axes, series.points);
  const vertices: number[][] = [[], [], []];
  const points: number[] = [];
  const text: string[] = [];
  const inset = INSET * layer;
  for (const { point, cell, lower, width } of boxes.values()) {
    const label = hoverText(data, axes, point);
    for (let face = 0; face < 6; face++) {
      const [normal, side] = [face >> 1, face & 1];
      if (boxes.has(`${data.runOf(point)}:${cell.with(normal, cell[normal] + 2 * side - 1)}`)) continue;
      for (const [u, v] of AROUND) {
        [side, side ? u : v, side ? v : u].forEach((at, turn) => {
          const j = (normal + turn) % 3;
          vertices[j].push(lower[j] + width[j] * (at ? 1 - inset : inset));
        });
        points.push(point);
        text.push(label);
      }
    }
  }
  const faces = Array.from({ length: points.length / 4 }, (_, face) => 4 * face);
  const paint = series.scale
    ? { intensity: data.values(series.scale.column, points), coloraxis: "coloraxis" }
    : { color: series.role === "pareto" && data.payload.runs.length === 1 ? "#2a6db0" : series.color };
  const mesh: Trace = {
    type: "mesh3d",
    name: series.name,
    legendgroup: series.name,
    showlegend: true,
    points,
    text,
    hoverinfo: "text",
    x: vertices[0],
    y: vertices[1],
    z: vertices[2],
    i: faces.flatMap((first) => [first, first]),
    j: faces.flatMap((first) => [first + 1, first + 2]),
    k: faces.flatMap((first) => [first + 2, first + 3]),
    ...paint,
    flatshading: true,
    lighting: { ambient: 0.7, diffuse: 0.45, specular: 0, fresnel: 0, facenormalsepsilon: 0, vertexnormalsepsilon: 0 },
  };
  if (faces.length > MAX_OUTLINED_FACES) return [mesh];
  const [x, y, z] = vertices.map((along) =>
    faces.flatMap((first) => [...along.slice(first, first + 4), along[first], null]),
  );
  const line = { color: series.role === "dominated" ? "#8a6428" : "#16202e", width: 1 };
  return [
    mesh,
    { type: "scatter3d", mode: "lines", x, y, z, line, legendgroup: series.name, showlegend: false, hoverinfo: "skip" },
  ];
}
