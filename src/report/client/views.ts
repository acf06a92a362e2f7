/** The figure for each view: flat, 3-D, or every pair of objectives. */

import { cubicAspect, cuboidTraces, hasBoxes, rectangleTrace } from "./boxes.js";
import type { Dataset } from "./dataset.js";
import { plotText, shorten } from "./format.js";
import { curveTrace, declutter, markerTrace, ringTrace, showShapes } from "./markers.js";
import { ACCENT, type Attributes, AXIS, FLAT_AXIS, isNarrow, numberTicks, type Trace } from "./plotly.js";
import { colorAxis, labelTicks, type Series, seriesOf } from "./series.js";
import { lineTraces, specialTraces, surfaceTraces } from "./shapes.js";
import { MAX_LEGEND, type Selection, type State } from "./state.js";

export interface Figure {
  traces: Trace[];
  layout: Attributes;
  caption: string;
  /** The least width and height at which it can be read, in pixels. */
  size?: [number, number];
  /** What marks the clicked point and the pinned ones. It is apart so that a click leaves the rest as it is. */
  mark(marked: number[]): { traces: Trace[]; layout: Attributes };
}

const MAX_FLAT_MARKERS = 6000;
const MAX_PAIR_MARKERS = 12_000;
const DECLUTTERED = " Where markers crowd, only some are drawn; select a range to see more of them.";

export function buildFigure(data: Dataset, state: State, selection: Selection): Figure {
  const series = seriesOf(data, state, selection);
  const build = state.view === "pairs" ? pairsFigure : state.axes.length === 3 ? solidFigure : flatFigure;
  const figure = build(data, state, series, selection.visible);
  const showlegend =
    figure.traces.filter(({ name }) => name).length > series.length ||
    series.length > 1 ||
    series[0]?.role !== "pareto" ||
    !data.hasConverged(series[0].points[0]);
  // While this stays the same, plotly keeps the reader's zoom and camera.
  const uirevision = `${state.view} ${state.axes} ${state.zoom}`;
  return { ...figure, layout: { ...figure.layout, ...colorAxis(data, state, series), showlegend, uirevision } };
}

function axisOf(data: Dataset, column: number, visible: number[], length: number, boxed = false): Attributes {
  const title = { text: plotText(shorten(data.title(column), length)), standoff: 10 };
  const { runs } = data.payload;
  const { labels } = data.columns[column];
  if (labels) {
    const visible = column !== data.runColumn || runs.length > 1;
    return { title, range: [0.5, labels.length + 0.5], visible, ...labelTicks(data, column, 20, 16) };
  }
  const { low, high, flat } = data.range(column, visible);
  return { title, ...numberTicks({ low, high }), ...(flat && !boxed && { range: [low, high] }) };
}

/** On a phone, a drag over the figure must scroll the page. Zooming is then a button. */
function flatDragging(): Attributes {
  return { dragmode: isNarrow() ? false : "zoom" };
}

function markerSize(count: number): number {
  return count < 10 ? 11 : count < 400 ? 6.5 : count < 3000 ? 5 : 3.5;
}

/** The markers of each series on a pair of axes. Every series has a share of the quota, however small it is. */
function flatMarkers(data: Dataset, axes: number[], series: Series[], quota: number, size: number): Trace[] {
  const total = series.reduce((sum, { points }) => sum + points.length, 0);
  const share = total <= quota ? quota : Math.ceil(quota / series.length);
  return series.map((one) => markerTrace(data, axes, one, declutter(data, axes, one.points, share), size));
}

const drawn = (traces: Trace[]): number => traces.reduce((sum, { points }) => sum + (points?.length ?? 0), 0);

function flatFigure(data: Dataset, { axes, boxes, zoom }: State, series: Series[], visible: number[]): Figure {
  const boxed = boxes && hasBoxes(data, axes);
  const isCurve = data.objectives.length === 2 && data.objectives.every((column) => axes.includes(column));
  const markers = flatMarkers(
    data,
    axes,
    series,
    MAX_FLAT_MARKERS,
    boxed || data.hasShape ? 4 : markerSize(visible.length),
  );
  const runs = data.payload.runs.length;
  if (isCurve && runs > 1 && runs <= MAX_LEGEND) {
    series.forEach(({ role }, i) => role === "pareto" && showShapes(markers[i], i / series.length));
  }
  const curves = isCurve
    ? series.filter(({ role }) => role === "pareto").map((one) => curveTrace(data, axes, one))
    : [];
  const isStopped = data.payload.runs.some(({ stopped }) => stopped);
  const rectangles = boxed ? series.map((one) => rectangleTrace(data, axes, one)) : [];
  const [xaxis, yaxis] = axes.map((column, i) => ({
    ...FLAT_AXIS,
    ...axisOf(data, column, visible, 50, boxed),
    ...(zoom[i] && { range: zoom[i] }),
  }));
  return {
    traces: [...rectangles, ...curves, ...lineTraces(data, axes), ...specialTraces(data, axes), ...markers],
    layout: { xaxis, yaxis, ...flatDragging() },
    caption:
      `Click a point for its design.${isNarrow() ? "" : " Drag to zoom; double-click to zoom out."}` +
      (isCurve && data.payload.runs.some(({ hasSlopes }) => hasSlopes)
        ? ` The line breaks where the front has a gap${data.choiceColumn < 0 ? "" : " or changes its choice"}${isStopped ? ", or where a stopped run lacks points" : ""}.`
        : "") +
      (drawn(markers) < visible.length ? DECLUTTERED : ""),
    mark: (marked) => ({ traces: [ringTrace(data, axes, marked)], layout: {} }),
  };
}

function solidFigure(data: Dataset, { axes, boxes, eye, zoom }: State, series: Series[], visible: number[]): Figure {
  const boxed = boxes && hasBoxes(data, axes);
  const hasSurface = data.payload.shapes.some(({ triangles, surface }) => surface ?? triangles.length > 0);
  const size = markerSize(visible.length) * (hasSurface ? 0.3 : 0.6);
  // Unselected boxes would wall in the selected ones, so they shrink to dots.
  const traces = series.flatMap((one, i) =>
    boxed && one.role !== "rest"
      ? cuboidTraces(data, axes, one, series.length - 1 - i)
      : [markerTrace(data, axes, one, one.points, size), ...surfaceTraces(data, axes, one)],
  );
  traces.push(...lineTraces(data, axes), ...specialTraces(data, axes));
  const [xaxis, yaxis, zaxis] = axes.map((column, i) => ({
    ...AXIS,
    gridcolor: "#d3d8df",
    showspikes: false,
    nticks: 6,
    tickfont: { size: 11 },
    ...axisOf(data, column, visible, 34, boxed),
    ...(zoom[i] && { range: zoom[i] }),
  }));
  // From beside the worst corner, a front shows its face.
  const away = isNarrow() ? 1.55 : 1;
  const [sx, sy] = axes.map((column) => data.columns[column].sign ?? 1);
  const [x, y, z] = eye.length ? eye : [1.65 * sx * away, 1.05 * sy * away, 0.8 * away];
  const camera = { eye: { x, y, z }, center: { x: 0, y: 0, z: -0.16 } };
  const scene = {
    xaxis,
    yaxis,
    zaxis,
    camera,
    aspectmode: "manual",
    aspectratio: boxed || data.hasShape ? cubicAspect(data, axes, visible) : { x: 1, y: 1, z: 1 },
    dragmode: "turntable",
    uirevision: `${axes} ${eye} ${zoom}`,
  };
  const arrow = (picked: number): Attributes => ({
    ...Object.fromEntries(axes.map((column, i) => ["xyz"[i], data.value(column, picked)])),
    text: `row ${data.note("_row", picked)}`,
    arrowcolor: ACCENT,
    arrowwidth: 2,
    bgcolor: "#fff",
    bordercolor: ACCENT,
    ax: 45,
    ay: -45,
  });
  return {
    traces,
    layout: { scene, margin: { l: 0, r: 0, t: series.length > 1 ? 28 : 0, b: 0 } },
    size: [0, isNarrow() ? 0 : 520],
    caption: `Click a ${boxed ? "box" : "point"} for its design. Drag to rotate; scroll to zoom.`,
    mark: (marked) => ({ traces: [], layout: { scene: { ...scene, annotations: marked.map(arrow) } } }),
  };
}

/** The lower triangle: objective `column` across, objective `row + 1` up. Panels share their axes. */
function pairsFigure(data: Dataset, _state: State, series: Series[], visible: number[]): Figure {
  const side = data.objectives.length - 1;
  const suffix = (i: number): string => (i === 0 ? "" : String(i + 1));
  const domain = (i: number): number[] => [(i + 0.04) / side, (i + 0.96) / side];
  const titleOf = (j: number): Attributes => {
    const text =
      data.title(j).length <= 18 && !isNarrow() ? data.title(j) : shorten(data.title(j).replace(/ \(m\w+\)$/, ""), 18);
    return { text: plotText(text), font: { size: 12 }, standoff: 8 };
  };
  const layout = flatDragging();
  const panels: { axes: number[]; place: Attributes }[] = [];
  for (let row = 0; row < side; row++) {
    const [across, up] = [row, row + 1].map((j) => ({
      ...FLAT_AXIS,
      ...axisOf(data, j, visible, 18),
      title: titleOf(j),
      nticks: 5,
    }));
    layout[`xaxis${suffix(row)}`] = { ...across, domain: domain(row), anchor: `y${suffix(side - 1)}` };
    layout[`yaxis${suffix(row)}`] = { ...up, domain: domain(side - 1 - row), anchor: "x" };
    for (let column = 0; column <= row; column++) {
      panels.push({ axes: [column, row + 1], place: { xaxis: `x${suffix(column)}`, yaxis: `y${suffix(row)}` } });
    }
  }
  const quota = Math.ceil(MAX_PAIR_MARKERS / panels.length);
  const size = markerSize(visible.length) * 0.75;
  const traces = panels.flatMap(({ axes, place }, i) =>
    flatMarkers(data, axes, series, quota, size).map((trace) => ({
      ...trace,
      ...place,
      showlegend: i === 0 && trace.showlegend,
    })),
  );
  return {
    traces,
    layout,
    size: [100 * side + 40, 135 * side + 90],
    caption: `Click a point to find it in every panel.${drawn(traces) < visible.length * panels.length ? DECLUTTERED : ""}`,
    mark: (marked) => ({
      traces: panels.map(({ axes, place }) => ({ ...ringTrace(data, axes, marked), ...place })),
      layout: {},
    }),
  };
}
