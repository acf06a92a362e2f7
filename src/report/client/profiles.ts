/** Vectors against their index, in one large chart: a panel for each unit, and a line for each design that is picked or pinned. */

import type { Dataset } from "./dataset.js";
import { byId, element, refill } from "./dom.js";
import { plotText } from "./format.js";
import { type Attributes, FLAT_AXIS, isNarrow, plot, type Trace } from "./plotly.js";
import { colorOf } from "./series.js";
import { type Change, nameOfPoint, type State } from "./state.js";

interface Vector {
  name: string;
  unit: string;
  indices: number[];
  /** Absent for a parameter, which is the same in all designs. */
  columns?: number[];
  values?: number[];
}

const SHORTEST = 5;
const USUALLY_SHOWN = 4;
const PANEL_HEIGHT = 220;
const DASHES = ["solid", "dash", "dot", "dashdot", "longdash"];

/** The elements of a matrix, and those with labels for indices, are numbered in their order. */
export function indicesOf(data: Dataset, columns: number[]): number[] {
  const written = columns.map((column) => Number(/\[(-?\d+)\]$/.exec(data.columns[column].name)?.[1]));
  return written.some(Number.isNaN) ? columns.map((_, i) => i + 1) : written;
}

function vectorsOf(data: Dataset): Vector[] {
  const own = [...data.families([...data.variables, ...data.formulas])].map(([name, columns]) => ({
    name,
    unit: data.columns[columns[0]].unit ?? "",
    indices: indicesOf(data, columns),
    columns,
  }));
  const given = data.payload.parameters.map(({ name, unit = "", values }) => ({
    name,
    unit,
    indices: values.map((_, i) => i + 1),
    values,
  }));
  return [...own, ...given].filter(({ indices }) => indices.length >= SHORTEST);
}

export async function drawProfiles(data: Dataset, state: State, change: Change): Promise<void> {
  const designs = [...new Set([state.picked, ...state.pins])].filter((point) => point >= 0);
  const all = designs.length > 0 ? vectorsOf(data) : [];
  byId("profiles").hidden = all.length === 0;
  if (all.length === 0) return;
  const names = state.profiles ?? all.slice(0, USUALLY_SHOWN).map(({ name }) => name);
  const boxes = all.map(({ name }) => {
    const others = names.filter((other) => other && other !== name);
    const onchange = (): void =>
      change({ profile: names.includes(name) ? (others.length > 0 ? others : "") : [...others, name] });
    return element(
      "label",
      {},
      element("input", { type: "checkbox", ariaLabel: `Profile of ${name}`, checked: names.includes(name), onchange }),
      ` ${name}`,
    );
  });
  refill(byId("vectors"), boxes);

  const shown = all.filter(({ name }) => names.includes(name));
  // Without units, nothing says that two vectors are on one scale.
  const panelOf = ({ name, unit }: Vector): string => (unit ? `[${unit}]` : name);
  const panels = [...new Set(shown.map(panelOf))];
  const suffix = (panel: number): string => (panel === 0 ? "" : String(panel + 1));
  const traces = shown.flatMap((vector) =>
    (vector.columns ? designs : [-1]).map((point, d): Trace => ({
      type: "scatter",
      mode: "lines",
      name: plotText(vector.name + (point >= 0 && designs.length > 1 ? `, row ${nameOfPoint(data, point)}` : "")),
      x: vector.indices,
      y: vector.values ?? vector.columns!.map((column) => data.value(column, point)),
      yaxis: `y${suffix(panels.indexOf(panelOf(vector)))}`,
      line: { color: colorOf(all.indexOf(vector)), dash: DASHES[d % DASHES.length], width: 1.5 },
      hovertemplate: `%{y:.6~g} ${plotText(vector.unit)}`,
    })),
  );
  const chart = byId("chart");
  const layout: Attributes = {
    width: chart.clientWidth,
    height: 90 + PANEL_HEIGHT * Math.max(panels.length, 1.5),
    hovermode: "x unified",
    hoversubplots: "axis",
    hoverlabel: { bgcolor: "#fff", namelength: -1 },
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    dragmode: isNarrow() ? false : "zoom",
    uirevision: String(names),
    xaxis: { ...FLAT_AXIS, title: { text: "Index" }, anchor: `y${suffix(Math.max(0, panels.length - 1))}` },
  };
  panels.forEach((title, panel) => {
    const domain = [0.92, 0].map((end) => 1 - (panel + end) / panels.length);
    layout[`yaxis${suffix(panel)}`] = { ...FLAT_AXIS, title: { text: plotText(title) }, domain };
  });
  chart.style.height = `${layout.height}px`;
  await plot(chart, traces, layout, `${data.payload.problem}-profiles`);
}
