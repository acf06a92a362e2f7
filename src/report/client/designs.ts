/** The table of the selected designs, and the pinned ones side by side. */

import { counted, grouped } from "../../problem/text/words.js";
import type { Dataset } from "./dataset.js";
import { byId, element, refill, row, table } from "./dom.js";
import { formatNumber } from "./format.js";
import { type Change, nameOfPoint, pickChange, pinChange, type Selection, sorted, type State } from "./state.js";

const MAX_COLUMNS = 10;
/** The table has the page of so many rows that holds the picked design. */
const PAGE = 200;
/** Of a comparison, the rows that differ most for their columns' ranges. */
const MAX_COMPARED = 200;

export function drawDesigns(data: Dataset, state: State, selection: Selection, change: Change): void {
  const order = sorted(data, state, selection);
  const first = PAGE * Math.floor(Math.max(0, order.indexOf(state.picked)) / PAGE);
  const shown = order.slice(first, first + PAGE);
  const columns = [
    ...new Set([
      ...data.objectives,
      ...data.tellingVariables(Math.max(1, MAX_COLUMNS - data.objectives.length)),
      ...state.axes,
    ]),
  ];
  const header = columns.map((column) => {
    const sign = state.sort.column === column ? state.sort.sign : 0;
    const onclick = (): void => change({ sort: (sign > 0 ? "-" : "") + data.name(column) });
    return element(
      "button",
      { onclick, ariaLabel: `Sort by ${data.label(column)}` },
      data.label(column) + ["", " ▲", " ▼"].at(sign),
    );
  });
  const rows = shown.map((point) => {
    const pick = element(
      "button",
      { onclick: () => change(pickChange(data, point)), ariaLabel: `Show row ${nameOfPoint(data, point)}` },
      nameOfPoint(data, point),
    );
    return row([pick, ...columns.map((column) => data.format(column, point, 5))], point === state.picked);
  });
  const turn = (text: string, to: number): HTMLElement =>
    element("button", { disabled: order[to] === undefined, onclick: () => change(pickChange(data, order[to])) }, text);
  const pages =
    order.length > PAGE
      ? [
          `${grouped(first + 1)} to ${grouped(first + shown.length)}`,
          turn("Earlier", first - 1),
          turn("Later", first + PAGE),
        ]
      : [];
  const title = element("h2", {}, counted(order.length, "selected design"));
  refill(byId("designs"), [element("div", { className: "bar" }, title, ...pages), table(["Row", ...header], rows)]);
}

export function drawPinned(data: Dataset, state: State, change: Change): void {
  const { pins } = state;
  byId("pinned").hidden = pins.length === 0;
  if (pins.length === 0) return;
  const shareOf = (column: number): number => {
    const [{ low, high, flat }, all] = [data.range(column, pins), data.range(column, data.points)];
    return flat || all.flat ? 0 : (high - low) / (all.high - all.low);
  };
  const all = [...data.variables, ...data.formulas, ...data.slacks];
  const shares = new Map(all.map((column) => [column, pins.length > 1 ? shareOf(column) : 1]));
  const differing = all.filter((column) => shares.get(column)! > 0);
  const listed = new Set(differing.toSorted((a, b) => shares.get(b)! - shares.get(a)!).slice(0, MAX_COMPARED));
  const cell = (column: number, pin: number): HTMLElement => {
    const by = data.value(column, pin) - data.value(column, pins[0]);
    const share = (100 * by) / Math.abs(data.value(column, pins[0]));
    const difference = ` ${by > 0 ? "+" : ""}${formatNumber(by, 3)}${Math.abs(share) < 1e4 ? ` (${formatNumber(share, 3)}%)` : ""}`;
    return element(
      "span",
      {},
      data.format(column, pin, 5),
      element("span", { className: "difference" }, by && !data.columns[column].labels ? difference : ""),
    );
  };
  const header = pins.map((pin) =>
    element(
      "button",
      { onclick: () => change(pinChange(data, state, pin)), ariaLabel: `Unpin row ${nameOfPoint(data, pin)}` },
      `Row ${nameOfPoint(data, pin)} ×`,
    ),
  );
  const rows = [...data.objectives, ...differing.filter((column) => listed.has(column))].map((column) =>
    row([data.label(column), ...pins.map((pin) => cell(column, pin))]),
  );
  const hint =
    pins.length === 1
      ? "Pin another design to compare the two."
      : `Differences are from the first. Values that are the same in all are left out${listed.size < differing.length ? `, as are the ${grouped(differing.length - listed.size)} that differ least` : ""}.`;
  refill(byId("pinned"), [
    element("h2", {}, "Pinned designs"),
    table(["", ...header], rows),
    element("p", { className: "hint" }, hint),
  ]);
}
