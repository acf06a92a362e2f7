/** The menus above the figure, and the selection's count, limits and buttons. */

import { hasBoxes } from "./boxes.js";
import { toCsv } from "./csv.js";
import type { Dataset } from "./dataset.js";
import { byId, element, menu, refill } from "./dom.js";
import { counted, grouped } from "../../problem/text/words.js";
import { shorten } from "./format.js";
import { type Brush, brushChange, type Change, type Selection, type State, type View, viewsOf } from "./state.js";

const VIEW_NAMES: Record<View, string> = { front: "Front", pairs: "All pairs", variables: "Variables" };

const MAX_MENUS = 4;
const MAX_CHOICES = 300;

type Choice = [string, string];

function columnChoices(data: Dataset): Choice[] {
  return [...new Map(data.plottable().map((column) => [data.name(column), data.label(column)]))];
}

export function drawControls(data: Dataset, state: State, canDraw3d: boolean, change: Change): void {
  const tabs = viewsOf(data).map((view) => {
    const onclick = (): void => change({ view, x: null, y: null, z: null, color: null, eye: null });
    return element("button", { onclick, ariaPressed: String(view === state.view) }, VIEW_NAMES[view]);
  });
  const controls: Node[] = [element("div", { className: "tabs" }, ...(tabs.length > 1 ? tabs : []))];
  const columns = columnChoices(data);
  const optional: Choice[] = [["", "none"], ...columns];
  if (state.view !== "pairs") {
    const [x, y, z = ""] = state.axes.map((column) => data.name(column));
    const axis = (key: string, choices: Choice[], value: string): Node =>
      menu(key, choices, value, (name) => change({ x, y, z: z || null, [key]: name || null }));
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
    const onchange = (): void => change({ boxes: state.boxes ? "0" : null });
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
  Object.assign(byId("download"), { disabled: selected.length === 0, onclick: () => download(data, selected) });
  const free = columnChoices(data).filter(([name]) => state.brushes.every(({ column }) => data.name(column) !== name));
  const add = menu("Add a limit on", [["", "…"], ...free], "", (name) => {
    const column = data.plottable().find((c) => data.name(c) === name);
    if (column !== undefined) change(brushChange(data, state, column, [-Infinity, Infinity]));
  });
  refill(byId("limits"), [...state.brushes.map((brush) => limitFields(data, state, brush, change)), add]);
}

/** A brush as two numbers, for exact limits and for the keyboard. */
function limitFields(data: Dataset, state: State, { column, low, high }: Brush, change: Change): HTMLElement {
  const name = data.name(column);
  const onchange = (): void =>
    change(brushChange(data, state, column, [Number(from.value || -Infinity), Number(to.value || Infinity)]));
  const field = (ariaLabel: string, value: number): HTMLInputElement =>
    element("input", {
      type: "number",
      step: "any",
      placeholder: "any",
      ariaLabel,
      onchange,
      value: Number.isFinite(value) ? String(value) : "",
    });
  const from = field(`Lower limit of ${name}`, low);
  const to = field(`Upper limit of ${name}`, high);
  const onclick = (): void => change(brushChange(data, state, column));
  const labels = data.columns[column].labels?.filter((_, i) => low <= i + 1 && i + 1 <= high);
  const limit =
    labels && (low > -Infinity || high < Infinity) && column !== data.runColumn
      ? [`${data.label(column)}: ${shorten(labels.join("; ") || "none", 80)}`]
      : [from, ` ≤ ${data.label(column)} ≤ `, to, data.unit(column)];
  return element("span", {}, ...limit, " ", element("button", { onclick, ariaLabel: `Release ${name}` }, "×"));
}

function download(data: Dataset, points: number[]): void {
  const href = URL.createObjectURL(new Blob([toCsv(data, points)], { type: "text/csv" }));
  element("a", { href, download: `${data.payload.problem}-selection.csv` }).click();
  // The browser reads the file after the click returns.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
