/** Parallel coordinates with brushing. Drawn on a plain canvas: plotly's own need WebGL and a much larger bundle. */

import type { Dataset } from "./dataset.js";
import { byId } from "./dom.js";
import { grouped } from "../../problem/text/words.js";
import { formatWithin, shorten, withThousands } from "./format.js";
import { ACCENT, FONT, INK } from "./plotly.js";
import { seriesOf } from "./series.js";
import { brushChange, type Change, select, type Selection, type State } from "./state.js";

interface Axis {
  column: number;
  x: number;
  low: number;
  high: number;
  flat: boolean;
}

const HEIGHT = 210;
const TOP = 42;
const BOTTOM = HEIGHT - 22;
const MIN_SPACING = 68;
/** Variables fill the axes up to this many. */
const USUAL_AXES = 10;
const MAX_LINES = 1500;
/** A shorter drag, in pixels, is a click. */
const MIN_DRAG = 3;

export class Parallel {
  private readonly canvas = byId<HTMLCanvasElement>("parallel");
  private axes: Axis[] = [];
  private state: State | undefined;

  constructor(
    private readonly data: Dataset,
    private readonly change: Change,
  ) {
    this.canvas.onpointerdown = (event) => this.beginBrush(event);
  }

  draw(state: State, selection: Selection): void {
    const { data, canvas } = this;
    const available = canvas.parentElement?.clientWidth ?? 0;
    const room = Math.min(USUAL_AXES, Math.floor(available / MIN_SPACING));
    const columns = new Set([
      ...(data.payload.runs.length > 1 ? [data.runColumn] : []),
      ...data.objectives,
      ...data.tellingVariables(Math.max(1, room - data.objectives.length - +(data.payload.runs.length > 1))),
      ...state.axes.filter((column) => column !== data.runColumn),
      ...state.brushes.map(({ column }) => column),
    ]);
    const width = Math.max(available, columns.size * MIN_SPACING);
    const spacing = width / columns.size;
    this.axes = [...columns].map((column, i) => ({
      column,
      x: (i + 0.5) * spacing,
      ...data.range(column, selection.visible),
    }));
    this.state = state;
    canvas.style.width = `${width}px`;
    canvas.width = width * devicePixelRatio;
    canvas.height = HEIGHT * devicePixelRatio;
    byId("brush-hint").textContent =
      (matchMedia("(any-pointer: fine)").matches
        ? "Drag along an axis to select a range; click the axis to release it."
        : "Add a limit to select a range.") +
      (selection.visible.length > MAX_LINES
        ? ` At most ${grouped(MAX_LINES)} lines of each kind are drawn; every point is selectable.`
        : "");
    this.paint(state, selection);
  }

  private paint(state: State, selection: Selection): void {
    const { data, axes } = this;
    const pen = this.canvas.getContext("2d");
    if (!pen) return;
    pen.reset();
    pen.scale(devicePixelRatio, devicePixelRatio);
    const trace = (point: number): void => {
      pen.beginPath();
      if (axes.length === 1) pen.moveTo(axes[0].x - 30, heightOf(axes[0], data.value(axes[0].column, point)));
      for (const axis of axes) pen.lineTo(axis.x, heightOf(axis, data.value(axis.column, point)));
      pen.stroke();
    };
    for (const { points, color, role } of seriesOf(data, state, selection)) {
      const lines = Math.min(points.length, MAX_LINES);
      pen.strokeStyle = color;
      pen.globalAlpha = role === "rest" ? 0.35 : Math.min(1, 4 / Math.sqrt(lines));
      for (let i = 0; i < lines; i++) trace(points[Math.floor((i * points.length) / lines)]);
    }
    pen.globalAlpha = 1;
    if (state.picked >= 0) {
      for (const [strokeStyle, lineWidth] of [
        ["#fff", 6],
        [ACCENT, 3],
      ]) {
        Object.assign(pen, { strokeStyle, lineWidth });
        trace(state.picked);
      }
    }
    for (const axis of axes) this.paintAxis(pen, axis, state);
  }

  private paintAxis(pen: CanvasRenderingContext2D, axis: Axis, state: State): void {
    const { column, x, low, high, flat } = axis;
    const room = 2 * this.axes[0].x - 6;
    Object.assign(pen, { fillStyle: INK, strokeStyle: INK, lineWidth: 1.5, textAlign: "center" });
    pen.fillRect(x - 0.5, TOP, 1, BOTTOM - TOP);
    pen.font = `600 13px ${FONT}`;
    const { data } = this;
    const { sign, labels } = data.columns[column];
    const better = sign ? (sign > 0 ? " ↓" : " ↑") : "";
    pen.fillText(shorten(data.label(column), Math.floor(room / 6)) + better, x, 16, room);
    const end = (value: number): string =>
      labels && Number.isInteger(value)
        ? shorten(labels[value - 1] ?? "", Math.floor(room / 6))
        : withThousands(formatWithin(value, high - low, 4)) + data.unit(column);
    pen.font = `12px ${FONT}`;
    pen.fillText(end(flat ? (low + high) / 2 : high), x, TOP - 7, room);
    pen.fillText(flat ? "constant" : end(low), x, BOTTOM + 16, room);
    for (const brush of state.brushes.filter((one) => one.column === column)) {
      const [top, bottom] = [brush.high, brush.low].map((end) => Math.max(TOP, Math.min(BOTTOM, heightOf(axis, end))));
      pen.fillStyle = "#ffffff99";
      pen.fillRect(x - 8, top, 16, bottom - top);
      pen.strokeRect(x - 8, top, 16, bottom - top);
    }
  }

  /** The lines follow the drag at once; the other views follow on release. */
  private beginBrush(press: PointerEvent): void {
    const { canvas, data, state } = this;
    // A finger scrolls the page.
    if (!state || press.button !== 0 || press.pointerType === "touch") return;
    const axis = this.axes.reduce((a, b) => (Math.abs(b.x - press.offsetX) < Math.abs(a.x - press.offsetX) ? b : a));
    const start = press.offsetY;
    const rangeTo = ({ offsetY }: PointerEvent): [number, number] | undefined =>
      Math.abs(offsetY - start) < MIN_DRAG
        ? undefined
        : [valueAt(axis, Math.max(start, offsetY)), valueAt(axis, Math.min(start, offsetY))];
    canvas.setPointerCapture(press.pointerId);
    canvas.onpointermove = (event) => {
      const range = rangeTo(event);
      if (!range) return;
      const others = state.brushes.filter(({ column }) => column !== axis.column);
      const preview = { ...state, brushes: [...others, { column: axis.column, low: range[0], high: range[1] }] };
      this.paint(preview, select(data, preview));
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => {
      canvas.onpointermove = canvas.onpointerup = canvas.onpointercancel = null;
      this.change(event.type === "pointerup" ? brushChange(data, state, axis.column, rangeTo(event)) : {});
    };
  }
}

function heightOf({ low, high }: Axis, value: number): number {
  return BOTTOM - ((value - low) / (high - low)) * (BOTTOM - TOP);
}

/** Rounded to the digits that a pixel can tell. Past an end of the axis there is no limit. */
function valueAt({ low, high }: Axis, y: number): number {
  if (y <= TOP) return y < TOP ? Infinity : high;
  if (y >= BOTTOM) return y > BOTTOM ? -Infinity : low;
  const step = 10 ** Math.floor(Math.log10((high - low) / (BOTTOM - TOP)));
  const value = low + ((BOTTOM - y) / (BOTTOM - TOP)) * (high - low);
  return Number((Math.round(value / step) * step).toPrecision(14));
}
