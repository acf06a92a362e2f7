/** The panel that describes the clicked design. */

import type { Dataset } from "./dataset.js";
import { byId, element, menu, refill } from "./dom.js";
import { counted } from "../../problem/text/words.js";
import { formatNumber } from "./format.js";
import { boundReached } from "./payload.js";
import { profile } from "./profile.js";
import { constraintPrice, followsWeights, tradeOffs, type Weighted } from "./rates.js";
import { type Change, pickChange, pinChange, type Selection, sorted, type State } from "./state.js";

/** A longer vector or family of constraints is folded away under one line. */
const MAX_LISTED = 12;

const heading = (text: string): HTMLElement => element("h3", {}, text);
const hint = (text: string): HTMLElement => element("p", { className: "hint" }, text);
const list = (id: string, lines: (string | Node)[]): HTMLElement =>
  element("ul", { id }, ...lines.map((line) => element("li", {}, line)));

export class Details {
  /** The objective that the rates give up. */
  private given = 0;
  /** The folds that the reader has opened, which stay open from point to point. */
  private readonly opened = new Set<string>();

  constructor(
    private readonly data: Dataset,
    private readonly change: Change,
  ) {}

  draw(state: State, selection: Selection): void {
    const point = state.picked;
    const intro = [element("h2", {}, "Choose a point"), hint("Click one in the figure to see what lies behind it.")];
    refill(byId("details"), [
      ...(point < 0 ? intro : this.describe(state, selection)),
      element("div", { id: "shortcuts" }, ...this.shortcuts(selection)),
    ]);
  }

  private describe(state: State, selection: Selection): Node[] {
    const [{ data }, point] = [this, state.picked];
    const run = data.payload.runs.length > 1 ? ` of ${data.runLabel(data.runOf(point))}` : "";
    const ofRun = data.points.filter((other) => data.runOf(other) === data.runOf(point));
    const objectives = data.objectives.map((column): Weighted => {
      const { low, high, flat } = data.range(column, ofRun);
      const { name, sign = 1 } = data.columns[column];
      const isBest = flat || data.value(column, point) === (sign > 0 ? low : high);
      return {
        name,
        sign,
        unit: data.unit(column),
        alpha: data.value(data.weights[column], point),
        extent: high - low,
        isBest,
      };
    });
    const parts: Node[] = [element("h2", {}, `Row ${data.note("_row", point)}${run}`), this.steps(state, selection)];
    if (!selection.selected.includes(point))
      parts.push(
        element("p", { className: "banner", id: "outside" }, "This design is outside the limits of the selection."),
      );
    if (data.note("_dominated", point)) {
      parts.push(
        element(
          "p",
          { className: "banner" },
          "Dominated: another design is as good in every objective, and better in one.",
        ),
      );
    }
    if (objectives.length > 0) parts.push(this.values(data.objectives, point));
    if (objectives.length > 1 && data.payload.runs[data.runOf(point)].hasSlopes) {
      const choices = objectives.map(({ name }, j): [number, string] => [j, name]);
      const giveUp = menu("Give up", choices, this.given, (value) => {
        this.given = Number(value);
        this.draw(state, selection);
      });
      parts.push(
        heading("Trade-off rates"),
        list("rates", tradeOffs(objectives, objectives[this.given], this.secant(point, ofRun))),
      );
      parts.push(
        hint(
          `Rates are local slopes${objectives.length > 2 ? ", with the other objectives held" : ""}${data.choiceColumn < 0 ? "" : ", within this choice"}.`,
        ),
        giveUp,
      );
    }
    parts.push(heading("Variables"), ...this.listed(data.variables, point));
    if (data.formulas.length > 0) parts.push(heading("Named formulas"), ...this.listed(data.formulas, point));
    parts.push(
      heading("Active constraints and bounds"),
      list("active", this.active(point, this.hasPrices(point, objectives, ofRun) ? objectives : [])),
    );
    if (data.slacks.length > 0) parts.push(heading("Slack of each inequality"), ...this.listed(data.slacks, point));
    return [
      ...parts,
      hint(
        `Residual ${formatNumber(data.note("_residual", point), 2)}${data.hasConverged(point) ? "" : ": not converged, so better designs may lie close by"}`,
      ),
    ];
  }

  /** At an end or a corner of a curve the multipliers are not unique, and before convergence they are estimates. */
  private hasPrices(point: number, objectives: Weighted[], ofRun: number[]): boolean {
    if (!this.data.hasConverged(point)) return false;
    return (
      objectives.length !== 2 ||
      [0, 1].every((given) =>
        followsWeights(objectives[given], objectives[1 - given], this.secant(point, ofRun, given)),
      )
    );
  }

  /** To the designs beside this one in the table, and to those that are pinned. */
  private steps(state: State, selection: Selection): HTMLElement {
    const { data, change } = this;
    const order = sorted(data, state, selection);
    const step = (text: string, by: number): HTMLElement => {
      const next = order[order.indexOf(state.picked) + by];
      return element("button", { disabled: next === undefined, onclick: () => change(pickChange(data, next)) }, text);
    };
    const pin = {
      ariaPressed: String(state.pins.includes(state.picked)),
      onclick: () => change(pinChange(data, state, state.picked)),
    };
    return element("div", { id: "steps" }, step("Previous", -1), step("Next", 1), element("button", pin, "Pin"));
  }

  /** On a curve, the rate up to the next point of the piece that is worse in the objective that is given up. */
  private secant(point: number, ofRun: number[], given = this.given): number | undefined {
    const { data } = this;
    const piece = data.note("_piece", point);
    if (piece === 0) return undefined;
    const loss = (column: number, other: number): number =>
      data.columns[column].sign! * (data.value(column, other) - data.value(column, point));
    const [next] = ofRun
      .filter((other) => data.note("_piece", other) === piece && loss(given, other) > 0)
      .sort((a, b) => loss(given, a) - loss(given, b));
    return -loss(1 - given, next) / loss(given, next);
  }

  private values(columns: number[], point: number): HTMLElement {
    const { data } = this;
    const rows = columns
      .filter((column) => !Number.isNaN(data.value(column, point)))
      .map((column) => [data.columns[column].name, data.format(column, point, 6)]);
    return element("table", {}, ...rows.map((row) => element("tr", {}, ...row.map((cell) => element("td", {}, cell)))));
  }

  private fold(key: string, summary: string, content: Node): HTMLElement {
    const ontoggle = ({ target }: Event): unknown =>
      (target as HTMLDetailsElement).open ? this.opened.add(key) : this.opened.delete(key);
    return element("details", { open: this.opened.has(key), ontoggle }, element("summary", {}, summary), content);
  }

  /** Scalars and short vectors as a table; each long vector as a profile, with its table folded under it. */
  private listed(all: number[], point: number): Node[] {
    const { data } = this;
    const families = [...data.families(all.filter((column) => !Number.isNaN(data.value(column, point))))];
    const short = families.flatMap(([, columns]) => (columns.length > MAX_LISTED ? [] : columns));
    const long = families.flatMap(([name, columns]) => {
      if (columns.length <= MAX_LISTED) return [];
      const summary = `${name}: ${counted(columns.length, "value")}${data.payload.thinned ? " on this page" : ""}`;
      const fold = this.fold(`${data.columns[columns[0]].kind} ${name}`, summary, this.values(columns, point));
      return [fold, profile(data, columns, point)];
    });
    return [this.values(short, point), ...long];
  }

  private active(point: number, objectives: Weighted[]): (string | Node)[] {
    const { data } = this;
    const byFamily = (columns: number[], what: string, line: (column: number) => string): (string | Node)[] =>
      [...data.families(columns)].flatMap<string | Node>(([name, family]) => {
        if (family.length <= MAX_LISTED) return family.map(line);
        return [this.fold(`${what} ${name}`, `${name}: ${family.length} ${what}`, list("", family.map(line)))];
      });
    const price = (column: number): string =>
      data.columns[column].name + constraintPrice(objectives, data.value(column, point));
    const sideOf = (column: number): ReturnType<typeof boundReached> =>
      boundReached(data.value(column, point), data.limit("lower", column, point), data.limit("upper", column, point));
    const bound = (column: number): string => {
      const side = sideOf(column);
      const limit = formatNumber(data.limit(side === "upper" ? "upper" : "lower", column, point));
      return `${data.name(column)} ${side === "fixed" ? "is fixed at" : `is at its ${side} bound,`} ${limit}${data.unit(column)}`;
    };
    const [moreConstraints, moreBounds] = [data.note("_active", point), data.note("_bounds", point)];
    const lines = [
      ...byFamily(
        data.multipliers.filter((column) => data.value(column, point)),
        "active",
        price,
      ),
      ...byFamily(
        data.variables.filter((column) => !data.columns[column].isDiscrete && sideOf(column)),
        "at a bound",
        bound,
      ),
      ...(moreConstraints ? [`${counted(moreConstraints, "active constraint")} that this page leaves out`] : []),
      ...(moreBounds ? [`${counted(moreBounds, "variable")} at a bound that this page leaves out`] : []),
    ];
    return lines.length > 0 ? lines : ["None"];
  }

  /** A way to a point that needs no mouse. */
  private shortcuts({ selected }: Selection): Node[] {
    const { data } = this;
    if (selected.length === 0) return [];
    const columns = data.objectives.length ? data.objectives : data.tellingVariables(3);
    const buttons = columns.map((column) => {
      const { name, sign = 1 } = data.columns[column];
      const best = (): number =>
        selected.reduce((a, b) => (sign * data.value(column, b) < sign * data.value(column, a) ? b : a));
      return element(
        "button",
        { onclick: () => this.change(pickChange(data, best())) },
        `${sign > 0 ? "Least" : "Most"} ${name}`,
      );
    });
    return [heading("In the selection, go to"), ...buttons];
  }
}
