/** What the reader has chosen. It lives in the URL's fragment, so that a link names a figure. */

import type { Dataset } from "./dataset.js";

export type View = "front" | "pairs" | "variables";

export interface Brush {
  column: number;
  low: number;
  high: number;
}

export interface State {
  view: View;
  /** The columns on x, y and, in a 3-D view, z. */
  axes: number[];
  /** A column, or -1 for none. */
  color: number;
  show: "all" | "pareto" | "dominated";
  boxes: boolean;
  /** The only run to select, from 1; 0 for all. */
  run: number;
  brushes: Brush[];
  /** The clicked point, or -1. */
  picked: number;
  /** Where the camera of a 3-D view stands. */
  eye: number[];
  /** The range of each axis; empty for all of the figure. */
  zoom: number[][];
  /** The points that are set side by side. */
  pins: number[];
  /** The order of the table. */
  sort: { column: number; sign: number };
  /** The vectors in the chart of profiles; absent for the usual ones. */
  profiles?: string[];
  /** What in the fragment could not be followed. */
  notices: string[];
}

/** New values for keys of the fragment; null removes a key. */
export type Changes = Record<string, string | string[] | null>;
export type Change = (changes: Changes) => void;

export interface Selection {
  /** The points that `show` allows. */
  visible: number[];
  /** Those of them inside every brush, and the others. */
  selected: number[];
  rest: number[];
}

const KEYS = "view x y z color where point pin run show boxes eye zoom sort profile".split(" ");

/** More runs or whole numbers than this are told apart by a colour scale, and not by a legend. */
export const MAX_LEGEND = 7;

export function viewsOf(data: Dataset): View[] {
  const k = data.objectives.length;
  return k === 0 ? ["variables"] : k < 3 ? ["front", "variables"] : ["front", "pairs", "variables"];
}

/** A key that is missing or makes no sense takes its default, the latter with a notice. */
export function readState(data: Dataset, fragment: URLSearchParams, canDraw3d: boolean): State {
  const views = viewsOf(data);
  const view = views.find((name) => name === fragment.get("view")) ?? views[0];
  // A variable may itself be an objective. Under Variables it has its boxes, and elsewhere its sense.
  const columns = view === "variables" ? data.plottable() : data.plottable().reverse();
  const byName = new Map(columns.map((column) => [data.name(column), column]));
  const notices: string[] = [];
  const notice = (text: string): number => (notices.push(text), -1);
  const named = (name: string | null): number =>
    name ? (byName.get(name) ?? notice(`The link names "${name}", which is no column of this page.`)) : -1;
  const pointOf = (text: string): number => {
    const [row, ofRun = 1] = text.split("@").map(Number);
    const found = data.points.find((p) => data.note("_row", p) === row && data.note("_run", p) === ofRun);
    return found ?? notice(`The link names the row "${text}", which this page does not hold.`);
  };
  for (const [key, value] of fragment) {
    const allowed: string[] | undefined = { view: views, show: ["all", "pareto", "dominated"] }[key];
    if (!KEYS.includes(key)) notice(`The link has the key "${key}". The keys are ${KEYS.join(", ")}.`);
    else if (allowed && !allowed.includes(value))
      notice(`In the link, ${key} can be ${allowed.join(" or ")}, and not "${value}".`);
  }
  const [x, y, z] = ["x", "y", "z"].map((key) => named(fragment.get(key)));
  const usual = defaultAxes(data, view);
  const axes = [x < 0 ? usual[0] : x, y < 0 ? usual[1] : y];
  const depth = z >= 0 || x >= 0 || y >= 0 || fragment.has("z") ? z : (usual[2] ?? -1);
  if (depth >= 0 && canDraw3d) axes.push(depth);
  const eye = (fragment.get("eye") ?? "").split(",").map(Number);
  const zoom = fragment.getAll("zoom").map((text) => text.split(":").map(Number));
  const [, falling, sortedBy] = /^(-?)(.*)$/s.exec(fragment.get("sort") ?? "")!;
  const run = Number(fragment.get("run"));
  return {
    view,
    axes,
    color: fragment.has("color") ? named(fragment.get("color")) : defaultColor(data, view, axes),
    show: (["pareto", "dominated"] as const).find((name) => name === fragment.get("show")) ?? "all",
    boxes: fragment.has("boxes") ? fragment.get("boxes") !== "0" : !data.hasShape,
    run: data.payload.runs[run - 1] ? run : 0,
    brushes: fragment.getAll("where").flatMap((text) => {
      const [, name, from, to] = /^(.*):([^:]*):([^:]*)$/s.exec(text) ?? [];
      const brush = { column: named(name), low: from ? Number(from) : -Infinity, high: to ? Number(to) : Infinity };
      const isRead = name && !Number.isNaN(brush.low) && !Number.isNaN(brush.high);
      if (!isRead) notice(`The link's limit "${text}" is not of the form NAME:LOW:HIGH.`);
      else if (brush.low > brush.high)
        notice(`The lower limit of ${name} is above its upper limit, so nothing is selected.`);
      return isRead && brush.column >= 0 ? [brush] : [];
    }),
    picked: fragment.get("point") ? pointOf(fragment.get("point")!) : -1,
    pins: [...new Set(fragment.getAll("pin").map(pointOf))].filter((point) => point >= 0),
    sort: { column: named(sortedBy), sign: falling ? -1 : 1 },
    profiles: fragment.has("profile") ? fragment.getAll("profile") : undefined,
    zoom: zoom.length === axes.length && zoom.every(([low, high]) => low < high) && view !== "pairs" ? zoom : [],
    notices,
    eye: eye.length === 3 && eye.every(Number.isFinite) && eye.some(Boolean) ? eye : [],
  };
}

function defaultAxes(data: Dataset, view: View): number[] {
  const { objectives, variables, runColumn } = data;
  // A bifurcation diagram has its parameter across, and an element of its state up, off any centre of symmetry.
  const [scalars, vectors] = [true, false].map((is) =>
    [...data.families(variables).values()].filter(({ length }) => (length === 1) === is),
  );
  if (objectives.length === 0 && scalars.length === 1 && vectors.length > 0 && data.payload.shapes[0].lines)
    return [scalars[0][0], vectors[0][Math.floor(0.4 * vectors[0].length)]];
  if (view === "variables")
    return variables.length > 1 ? data.tellingVariables(3) : [variables[0], objectives[0] ?? runColumn];
  if (objectives.length > 1) return objectives.slice(0, 3);
  return [data.payload.runs.length > 1 ? runColumn : variables[0], objectives[0]];
}

function defaultColor(data: Dataset, view: View, axes: number[]): number {
  const runs = data.payload.runs.length;
  if (runs > 1) return runs > MAX_LEGEND ? data.runColumn : -1;
  // Dark against pale tells Pareto points from dominated ones without colour vision; a scale would blur that.
  if (data.hasDominated || data.points.length === 1 || view === "pairs") return -1;
  const isLegible = (column: number): boolean => {
    const { length } = data.categories(column);
    return length > 1 && length <= MAX_LEGEND && length < data.points.length;
  };
  if (data.choiceColumn >= 0) {
    const labelled = data.variables.filter((column) => data.columns[column].labels);
    const choice = [data.choiceColumn, ...labelled].find(isLegible);
    if (choice !== undefined) return choice;
    if (data.payload.runs[0].hasSlopes) return data.choiceColumn;
  }
  return data.objectives.find((column) => !axes.includes(column)) ?? axes[2] ?? -1;
}

/** As a link has it. */
export function nameOfPoint(data: Dataset, point: number): string {
  const row = data.note("_row", point);
  return data.payload.runs.length > 1 ? `${row}@${data.note("_run", point)}` : String(row);
}

export function pickChange(data: Dataset, point: number): Changes {
  return { point: nameOfPoint(data, point) };
}

/** Pins a point, or takes its pin out. */
export function pinChange(data: Dataset, { pins }: State, point: number): Changes {
  const next = pins.includes(point) ? pins.filter((pin) => pin !== point) : [...pins, point];
  return { pin: next.map((pin) => nameOfPoint(data, pin)) };
}

export function zoomChange(ranges: number[][]): Changes {
  return { zoom: ranges.map((range) => range.map((end) => Number(end.toPrecision(10))).join(":")) };
}

/** The selection in the order of the table. */
export function sorted(data: Dataset, { sort: { column, sign } }: State, { selected }: Selection): number[] {
  return column < 0 ? selected : selected.toSorted((a, b) => sign * (data.value(column, a) - data.value(column, b)));
}

/** Replaces the brush on a column; with no range, removes it. */
export function brushChange(data: Dataset, state: State, column: number, range?: [number, number]): Changes {
  const brushes = [...state.brushes];
  const place = brushes.findIndex((brush) => data.name(brush.column) === data.name(column));
  brushes.splice(place < 0 ? brushes.length : place, 1, ...(range ? [{ column, low: range[0], high: range[1] }] : []));
  const end = (value: number): string => (Number.isFinite(value) ? String(value) : "");
  return { where: brushes.map((brush) => `${data.name(brush.column)}:${end(brush.low)}:${end(brush.high)}`) };
}

export function select(data: Dataset, { show, run, brushes }: State): Selection {
  const visible = data.points.filter((p) => show === "all" || data.note("_dominated", p) === +(show === "dominated"));
  const inside = (point: number): boolean =>
    (run === 0 || data.runOf(point) === run - 1) &&
    brushes.every(({ column, low, high }) => data.value(column, point) >= low && data.value(column, point) <= high);
  return { visible, selected: visible.filter(inside), rest: visible.filter((point) => !inside(point)) };
}
