/** The panel that describes the clicked design. */

import type { Dataset } from "./dataset.js";
import { byId, element, menu, refill } from "./dom.js";
import { counted, formatNumber } from "./format.js";
import { boundReached } from "./payload.js";
import { constraintPrice, tradeOffs, type Weighted } from "./rates.js";
import { type Change, pickChange, type Selection } from "./state.js";

const MAX_LISTED_BOUNDS = 12;

const heading = (text: string): HTMLElement => element("h3", {}, text);
const hint = (text: string): HTMLElement => element("p", { className: "hint" }, text);
const list = (id: string, lines: string[]): HTMLElement =>
  element("ul", { id }, ...lines.map((line) => element("li", {}, line)));

export class Details {
  /** The objective that the rates give up. */
  private given = 0;

  constructor(
    private readonly data: Dataset,
    private readonly change: Change,
  ) {}

  draw(point: number, selection: Selection): void {
    const intro = [element("h2", {}, "Choose a point"), hint("Click one in the figure to see what lies behind it.")];
    refill(byId("details"), [...(point < 0 ? intro : this.describe(point, selection)), ...this.shortcuts(selection)]);
  }

  private describe(point: number, selection: Selection): Node[] {
    const { data } = this;
    const run = data.payload.runs.length > 1 ? ` of ${data.runLabel(data.runOf(point))}` : "";
    const objectives = data.objectives.map((column): Weighted => {
      const { low, high } = data.range(column, data.points);
      const { name, sign = 1 } = data.columns[column];
      return { name, sign, alpha: data.value(data.weights[column], point), extent: high - low };
    });
    const parts: Node[] = [element("h2", {}, `Row ${data.note("_row", point)}${run}`)];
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
    if (objectives.length > 1) {
      const choices = objectives.map(({ name }, j): [number, string] => [j, name]);
      const giveUp = menu("Give up", choices, this.given, (value) => {
        this.given = Number(value);
        this.draw(point, selection);
      });
      parts.push(heading("Trade-off rates"), giveUp, list("rates", tradeOffs(objectives, objectives[this.given])));
      parts.push(hint(`Rates are local slopes${objectives.length > 2 ? ", with the other objectives held" : ""}.`));
    }
    parts.push(heading("Active constraints and bounds"), list("active", this.active(point, objectives)));
    parts.push(heading("Variables"), this.values(data.variables, point));
    return [...parts, hint(`Residual ${formatNumber(data.note("_residual", point), 2)}`)];
  }

  private values(columns: number[], point: number): HTMLElement {
    const { data } = this;
    const rows = columns
      .filter((column) => !Number.isNaN(data.value(column, point)))
      .map((column) => [data.title(column), formatNumber(data.value(column, point))]);
    return element("table", {}, ...rows.map((row) => element("tr", {}, ...row.map((cell) => element("td", {}, cell)))));
  }

  private active(point: number, objectives: Weighted[]): string[] {
    const { data } = this;
    const constraints = data.multipliers.flatMap((column) => {
      const lambda = data.value(column, point);
      return lambda
        ? [`${data.columns[column].name}: λ = ${formatNumber(lambda, 3)}${constraintPrice(objectives, lambda)}`]
        : [];
    });
    const bounds = data.variables.flatMap((column) => {
      const [lower, upper] = [data.limit("lower", column, point), data.limit("upper", column, point)];
      const side = boundReached(data.value(column, point), lower, upper);
      const where = side === "fixed" ? "is fixed at" : `is at its ${side} bound,`;
      return side ? [`${data.name(column)} ${where} ${formatNumber(side === "upper" ? upper : lower)}`] : [];
    });
    const moreBounds = bounds.splice(MAX_LISTED_BOUNDS).length + data.note("_bounds", point);
    const moreConstraints = data.note("_active", point);
    if (moreConstraints) constraints.push(`${counted(moreConstraints, "active constraint")} that this page leaves out`);
    if (moreBounds) bounds.push(`${counted(moreBounds, "other variable")} at a bound`);
    return constraints.length + bounds.length ? [...constraints, ...bounds] : ["None"];
  }

  /** A way to a point that needs no mouse. */
  private shortcuts({ selected }: Selection): Node[] {
    const { data } = this;
    if (selected.length === 0) return [];
    const columns = data.objectives.length ? data.objectives : data.variables.slice(0, 3);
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
