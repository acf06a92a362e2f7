/** The script of the speed-up page. */

import { byId, readData } from "./dom.js";
import type { ScaleRow } from "./payload.js";
import { ACCENT, BLUE, FLAT_AXIS, INK, plot, type Trace } from "./plotly.js";

const rows = readData<ScaleRow[]>();

function curve(name: string, some: ScaleRow[], height: (row: ScaleRow) => number | undefined, look: Trace): Trace[] {
  const [x, y] = [some.map((row) => row.threads), some.map(height)];
  const hovertemplate = `${name}: %{y:.2f}× on %{x} threads<extra></extra>`;
  return some.length ? [{ type: "scatter", mode: "lines+markers", name, x, y, hovertemplate, ...look }] : [];
}

const measured = rows.filter((row) => !row.projected);
const projected = rows.filter((row) => row.projected);
const capped = rows.filter((row) => row.ceiling);
const speedup = (row: ScaleRow): number => row.speedup;
const dashed = { color: ACCENT, dash: "dash" };
const bridge = projected.length ? [...measured.slice(-1), projected[0]] : [];
const traces = [
  // Efficiency is speed-up over the ideal, whichever count the speed-up is relative to.
  ...curve("Ideal", rows, (row) => row.speedup / row.efficiency, {
    mode: "lines",
    line: { color: "#8a93a0", dash: "dot" },
  }),
  ...curve("Machine's ceiling", capped, (row) => row.ceiling, {
    line: { color: INK, width: 1 },
    marker: { symbol: "triangle-down-open", size: 11 },
  }),
  ...curve("Bridge", bridge, speedup, {
    mode: "lines",
    line: dashed,
    showlegend: false,
    hoverinfo: "skip",
    hovertemplate: "",
  }),
  ...curve("Measured", measured, speedup, { line: { color: BLUE, width: 3 }, marker: { size: 10 } }),
  ...curve("Projected, not measured", projected, speedup, {
    line: dashed,
    marker: { symbol: "diamond-open", size: 11 },
  }),
];
// Beside a projection to 64 threads, the measured counts would otherwise crowd into one corner.
const counts = rows.map((row) => row.threads);
const isWide = Math.max(...counts) > 8 * Math.min(...counts);
const doubling = Array.from({ length: 14 }, (_, power) => 2 ** (power - 3));
const speedups = isWide ? { type: "log", tickvals: doubling } : { rangemode: "tozero" };
const layout = {
  dragmode: false,
  showlegend: true,
  legend: { x: 0.02, y: 0.98, bgcolor: "#ffffffcc" },
  xaxis: { ...FLAT_AXIS, title: { text: "Threads" }, tickvals: counts, type: isWide ? "log" : "linear" },
  yaxis: { ...FLAT_AXIS, title: { text: "Speed-up" }, ...speedups, ticksuffix: "×" },
};
void plot(byId("figure"), traces, layout, "speed-up").then((figure) => (figure.ariaBusy = "false"));
