/** The menus above the figure, and the selection's count, limits and buttons. */

import { hasBoxes } from "./boxes.js";
import { toCsv } from "./csv.js";
import type { Dataset } from "./dataset.js";
import { byId, element, menu, refill } from "./dom.js";
import { counted, grouped } from "../../problem/text/words.js";
import { shorten } from "./format.js";
import {
  type Brush,
  brushChange,
  type Change,
  type Selection,
  type State,
  type View,
  viewsOf,
  zoomChange,
} from "./state.js";

const VIEW_NAMES: Record<View, string> = { front: "Front", pairs: "All pairs", variables: "Variables" };

/** Around a zoom, as a share of it. */
const MARGIN = 0.05;
const MAX_MENUS = 4;
const MAX_CHOICES = 300;

type Choice = [string, string];

function columnChoices(data: Dataset): Choice[] {
  return [...new Map(data.plottable().map((column) => [data.name(column), data.label(column)]))];
}

export function drawControls(data: Dataset, state: State, canDraw3d: boolean, change: Change): void {
  const tabs = viewsOf(data).map((view) => {
    const onclick = (): void => change({ view, x: null, y: null, z: null, color: null, eye: null, zoom: null });
    return element("button", { onclick, ariaPressed: String(view === state.view) }, VIEW_NAMES[view]);
  });
  const controls: Node[] = [element("div", { className: "tabs" }, ...(tabs.length > 1 ? tabs : []))];
  const columns = columnChoices(data);
  const optional: Choice[] = [["", "none"], ...columns];
  if (state.view !== "pairs") {
    const [x, y, z = ""] = state.axes.map((column) => data.name(column));
    const axis = (key: string, choices: Choice[], value: string): Node =>
      menu(key, choices, value, (name) => change({ x, y, z: z || null, [key]: name || null, zoom: null }));
    controls.push(axis("x", columns, x), axis("y", columns, y));
    controls.push(canDraw3d ? axis("z", optional, z) : element("span", { className: "hint" }, "3-D needs WebGL"));
  }
  controls.push(menu("Colour", optional, state.color < 0 ? "" : data.name(state.color), (color) => change({ color })));
  if (data.hasDominated) {
    const choices: Choice[] = [
      ["all", "all KKT points"],
      ["pareto", "Pareto only"],
      ["dominated", "dominated only"],
    ];
    controls.push(menu("Show", choices, state.show, (show) => change({ show })));
  }
  if (data.payload.runs.length > 1) {
    const runs = data.payload.runs.map((_, run): Choice => [String(run + 1), `${run + 1}: ${data.runLabel(run)}`]);
    controls.push(menu("Run", [["0", "all"], ...runs], state.run, (run) => change({ run })));
  }
  controls.push(...choiceMenus(data, state, change));
  if (state.view !== "pairs" && hasBoxes(data, state.axes)) {
    const onchange = (): void => change({ boxes: state.boxes ? "0" : "1" });
    controls.push(
      element("label", {}, element("input", { type: "checkbox", checked: state.boxes, onchange }), " Boxes"),
    );
  }
  refill(byId("controls"), controls);
}

/** Each selects one value of a discrete column: of the whole choice, and of the first variables that have labels. */
function choiceMenus(data: Dataset, state: State, change: Change): HTMLElement[] {
  if (data.choiceColumn < 0) return [];
  const varying = data.variables.filter((column) => data.categories(column).length > 1);
  const labelled = varying.filter((column) => data.columns[column].labels).slice(0, MAX_MENUS);
  const columns = varying.length === 1 ? varying : [data.choiceColumn, ...labelled];
  return columns.flatMap((column) => {
    const choices = data.categories(column);
    if (choices.length > MAX_CHOICES || choices.length === data.points.length) return [];
    const brush = state.brushes.find((each) => each.column === column && each.low === each.high);
    return menu(data.label(column), [["", "all"], ...choices], brush?.low ?? "", (value) =>
      change(brushChange(data, state, column, value === "" ? undefined : [Number(value), Number(value)])),
    );
  });
}

export function drawSelection(data: Dataset, state: State, { visible, selected }: Selection, change: Change): void {
  const held = data.payload.thinned ? " on this page" : "";
  byId("count").textContent = `${grouped(selected.length)} of ${counted(visible.length, "point")}${held} selected`;
  Object.assign(byId("clear"), {
    disabled: state.brushes.length === 0 && state.run === 0,
    onclick: () => change({ where: null, run: null }),
  });
  Object.assign(byId("zoom"), {
    disabled: selected.length === 0 || state.view === "pairs",
    onclick: () => change(zoomChange(state.axes.map((column) => withMargins(data.range(column, selected))))),
  });
  refill(
    byId("notices"),
    state.notices.map((text) => element("p", { className: "banner" }, text)),
  );
  Object.assign(byId("download"), { disabled: selected.length === 0, onclick: () => download(data, selected) });
  const free = columnChoices(data).filter(([name]) => state.brushes.every(({ column }) => data.name(column) !== name));
  const add = menu("Add a limit on", [["", "…"], ...free], "", (name) => {
    const column = data.plottable().find((c) => data.name(c) === name);
    if (column !== undefined) change(brushChange(data, state, column, [-Infinity, Infinity]));
  });
  refill(byId("limits"), [...state.brushes.map((brush) => limitFields(data, state, brush, change)), add]);
}

function withMargins({ low, high }: { low: number; high: number }): number[] {
  return [low - MARGIN * (high - low), high + MARGIN * (high - low)];
}

function limitFields(data: Dataset, state: State, brush: Brush, change: Change): HTMLElement {
  const { column } = brush;
  const limitTo = (range?: [number, number]): void => change(brushChange(data, state, column, range));
  const release = element("button", { onclick: () => limitTo(), ariaLabel: `Release ${data.name(column)}` }, "×");
  const fields = (data.columns[column].labels ? labelMenu : numberFields)(data, brush, limitTo);
  return element("span", { id: `limit-${column}` }, ...fields, " ", release);
}

/** A brush as two numbers, for exact limits and for the keyboard. */
function numberFields(
  data: Dataset,
  { column, low, high }: Brush,
  limitTo: (range: [number, number]) => void,
): (Node | string)[] {
  const onchange = ({ target }: Event): void => {
    const [from, to] = (target as HTMLElement).parentElement!.querySelectorAll("input");
    limitTo([Number(from.value || -Infinity), Number(to.value || Infinity)]);
  };
  const field = (side: string, value: number): HTMLInputElement =>
    element("input", {
      type: "number",
      step: "any",
      placeholder: "any",
      ariaLabel: `${side} limit of ${data.name(column)}`,
      onchange,
      value: Number.isFinite(value) ? String(value) : "",
    });
  return [field("Lower", low), ` ≤ ${data.label(column)} ≤ `, field("Upper", high), data.unit(column)];
}

/** One label, or any. A drag may have selected several, which are then the first entry. */
function labelMenu(data: Dataset, { column, low, high }: Brush, limitTo: (range: [number, number]) => void): Node[] {
  const choices = data.categories(column);
  const inside = choices.filter(([value]) => low <= value && value <= high);
  const dragged =
    inside.length === choices.length ? "any" : shorten(inside.map(([, text]) => text).join("; ") || "none", 80);
  const first: [string, string] = ["", inside.length === 1 ? "any" : dragged];
  const choose = (value: string): void =>
    limitTo(value === "" ? [-Infinity, Infinity] : [Number(value), Number(value)]);
  return [menu(`${data.label(column)} is`, [first, ...choices], inside.length === 1 ? inside[0][0] : "", choose)];
}

function download(data: Dataset, points: number[]): void {
  const href = URL.createObjectURL(new Blob([toCsv(data, points)], { type: "text/csv" }));
  element("a", { href, download: `${data.payload.problem}-selection.csv` }).click();
  // The browser reads the file after the click returns.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
