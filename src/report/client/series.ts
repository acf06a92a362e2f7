/** Points grouped by how they look. Groups differ in shape or lightness as well as in hue. */

import type { Dataset } from "./dataset.js";
import { plotText, shorten } from "./format.js";
import { type Attributes, BLUE, FAINT, isNarrow, numberTicks } from "./plotly.js";
import { MAX_LEGEND, type Selection, type State } from "./state.js";

export interface Series {
  name: string;
  role: "rest" | "dominated" | "pareto";
  points: number[];
  color: string;
  symbol: string;
  /** Whether it stands for several labels, and so has no entry in the legend. */
  isNameless?: boolean;
  /** The column that colours the points in place of `color`, and its range. */
  scale?: { column: number; low: number; high: number };
}

/** Okabe and Ito's hues. Each symbol has an open form, for a point that has not converged. */
const COLORS = ["#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9"];
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "cross", "star", "triangle-down"];
/** Plotly has only the first of them in 3-D. */
const SOLID_SYMBOLS = 3;
/** More labels than this share their looks, and are named on hover alone. */
const MAX_LABELS = 42;

export const colorOf = (i: number): string => COLORS[i % COLORS.length];

/** In the order of drawing, so that the points that matter lie on top. */
export function seriesOf(data: Dataset, state: State, { visible, selected, rest }: Selection): Series[] {
  const runs = data.payload.runs.length;
  const dominated = selected.filter((point) => data.note("_dominated", point));
  const pareto = selected.filter((point) => !data.note("_dominated", point));
  const categories = state.color < 0 || state.color === data.runColumn ? [] : data.categories(state.color);
  const isByCategory = categories.length > 0 && (categories.length <= MAX_LEGEND || data.columns[state.color].labels);
  const scale =
    state.color < 0 || isByCategory ? undefined : { column: state.color, ...data.range(state.color, visible) };
  const split = (column: number, groups: [number, string][]): Series[] => {
    const places = new Map(groups.map(([value], i) => [value, i % MAX_LABELS]));
    return groups.slice(0, MAX_LABELS).map(([, name], i) => ({
      name: plotText(name),
      role: "pareto",
      points: pareto.filter((point) => places.get(data.value(column, point)) === i),
      color: colorOf(i),
      symbol: SYMBOLS[(i + Math.floor(i / COLORS.length)) % (state.axes.length === 3 ? SOLID_SYMBOLS : SYMBOLS.length)],
      scale,
      isNameless: groups.length > MAX_LABELS,
    }));
  };
  const byRun = data.payload.runs.map(({ label, stopped }, run): [number, string] => [
    run + 1,
    shorten(label, 40) + (stopped ? " (stopped)" : ""),
  ]);
  const name = data.objectives.length ? "Pareto points" : "Zeros";
  let fronts: Series[] = [{ name, role: "pareto", points: pareto, color: BLUE, symbol: "circle", scale }];
  if (isByCategory)
    fronts = split(
      state.color,
      categories.map(([value, text]) => [value, shorten(text, 60)]),
    );
  else if (runs > 1 && runs <= MAX_LEGEND) fronts = split(data.runColumn, byRun);
  const byConvergence = (one: Series): Series[] => [
    {
      ...one,
      ...(one.name === name ? { name: "Not converged", color: COLORS[1] } : { name: `${one.name}, not converged` }),
      points: one.points.filter((point) => !data.hasConverged(point)),
      symbol: `${one.symbol}-open`,
    },
    { ...one, points: one.points.filter((point) => data.hasConverged(point)) },
  ];
  const all: Series[] = [
    { name: "Not selected", role: "rest", points: rest, color: FAINT, symbol: "circle" },
    { name: "Dominated KKT points", role: "dominated", points: dominated, color: "#e0a85c", symbol: "x" },
    ...fronts.flatMap(byConvergence),
  ];
  return all.filter(({ points }) => points.length > 0);
}

/** For a column with labels: at most `count` ticks at equal steps, which name its values. */
export function labelTicks(data: Dataset, column: number, count: number, length: number): Attributes {
  const { labels } = data.columns[column];
  if (!labels) return {};
  const step = Math.ceil(labels.length / count);
  const tickvals = labels.map((_, i) => i + 1).filter((_, i) => i % step === 0);
  return { tickvals, ticktext: tickvals.map((number) => plotText(shorten(labels[number - 1], length))) };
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
    ...numberTicks(scale),
    ...labelTicks(data, scale.column, 8, isNarrow() ? 10 : 32),
  };
  // A bar that repeats an axis is not worth a phone's width.
  const showscale = !isNarrow() || view === "pairs" || !axes.includes(scale.column);
  return { coloraxis: { showscale, colorscale: "Viridis", cmin: scale.low, cmax: scale.high, colorbar } };
}
