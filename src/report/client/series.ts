/** Points grouped by how they look. Groups differ in shape or lightness as well as in hue. */

import type { Dataset } from "./dataset.js";
import { plotText, shorten } from "./format.js";
import { type Attributes, BLUE, FAINT, isNarrow } from "./plotly.js";
import { MAX_LEGEND_RUNS, type Selection, type State } from "./state.js";

export interface Series {
  name: string;
  role: "rest" | "dominated" | "pareto";
  points: number[];
  color: string;
  symbol: string;
  /** The column that colours the points in place of `color`, and its range. */
  scale?: { column: number; low: number; high: number };
}

/** Okabe and Ito's hues, and the symbols that plotly has in both 2-D and 3-D. */
const RUN_COLORS = ["#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9"];
const RUN_SYMBOLS = ["circle", "square", "diamond", "circle-open", "square-open", "diamond-open", "cross"];

/** In the order of drawing, so that the points that matter lie on top. */
export function seriesOf(data: Dataset, state: State, { visible, selected, rest }: Selection): Series[] {
  const runs = data.payload.runs.length;
  const dominated = selected.filter((point) => data.note("_dominated", point));
  const pareto = selected.filter((point) => !data.note("_dominated", point));
  const scale = state.color < 0 ? undefined : { column: state.color, ...data.range(state.color, visible) };
  const name = data.objectives.length ? "Pareto points" : "Zeros";
  const fronts: Series[] =
    runs === 1 || runs > MAX_LEGEND_RUNS
      ? [{ name, role: "pareto", points: pareto, color: BLUE, symbol: "circle", scale }]
      : data.payload.runs.map(({ label, stopped }, run) => ({
          name: plotText(shorten(label, 40)) + (stopped ? " (stopped)" : ""),
          role: "pareto",
          points: pareto.filter((point) => data.runOf(point) === run),
          color: RUN_COLORS[run],
          symbol: RUN_SYMBOLS[run],
          scale,
        }));
  const all: Series[] = [
    { name: "Not selected", role: "rest", points: rest, color: FAINT, symbol: "circle" },
    { name: "Dominated KKT points", role: "dominated", points: dominated, color: "#e0a85c", symbol: "x" },
    ...fronts,
  ];
  return all.filter(({ points }) => points.length > 0);
}

/** At most `count` ticks at equal steps, which name the runs. */
export function runTicks({ payload: { runs } }: Dataset, count: number, length: number): Attributes {
  const step = Math.ceil(runs.length / count);
  const tickvals = runs.map((_, i) => i + 1).filter((_, i) => i % step === 0);
  return { tickvals, ticktext: tickvals.map((number) => plotText(shorten(runs[number - 1].label, length))) };
}

/** The colour bar that every coloured series shares. Viridis rises steadily in lightness. */
export function colorAxis(data: Dataset, { view, axes }: State, series: Series[]): Attributes {
  const scale = series.find((one) => one.scale)?.scale;
  if (!scale) return {};
  const title = { text: plotText(shorten(data.title(scale.column), 40)), side: "right" };
  const colorbar = {
    title,
    thickness: isNarrow() ? 8 : 12,
    len: 0.62,
    y: 0.05,
    yanchor: "bottom",
    outlinewidth: 0,
    exponentformat: "e",
    ...(scale.column === data.runColumn ? runTicks(data, 8, isNarrow() ? 10 : 24) : {}),
  };
  // A bar that repeats an axis is not worth a phone's width.
  const showscale = !isNarrow() || view === "pairs" || !axes.includes(scale.column);
  return { coloraxis: { showscale, colorscale: "Viridis", cmin: scale.low, cmax: scale.high, colorbar } };
}
