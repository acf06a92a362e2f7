/** The part of plotly.js that the page uses, and the look that its figures share. */

export type Attributes = Record<string, unknown>;

export interface Trace extends Attributes {
  /** The point behind each marker or vertex. */
  points?: number[];
}

export interface PlotEvent {
  points: { curveNumber: number; pointNumber: number }[];
  "scene.camera"?: { eye: { x: number; y: number; z: number } };
}

export interface Plot extends HTMLElement {
  data: Trace[];
  layout: Record<string, { range: number[] }>;
  on(event: string, listener: (event: PlotEvent) => void): void;
}

declare const Plotly: {
  react(into: HTMLElement, traces: Trace[], layout: Attributes, config: Attributes): Promise<Plot>;
};

export const BLUE = "#14508c";
export const ACCENT = "#d55e00";
export const INK = "#1c2430";
export const FAINT = "#cfd4db";
export const FONT = "system-ui, sans-serif";

export const AXIS: Attributes = { gridcolor: "#e4e7eb", zeroline: false, exponentformat: "e" };
export const FLAT_AXIS: Attributes = { ...AXIS, automargin: true, showline: true, linecolor: "#8a93a0" };

/** 37,600 rather than 3.76e+4, up to where the zeros would be hard to count. */
export function numberTicks({ low, high }: { low: number; high: number }): Attributes {
  const size = Math.max(Math.abs(low), Math.abs(high));
  return { exponentformat: size >= 1e-3 && size < 1e9 ? "none" : "e", separatethousands: true };
}

export function isNarrow(): boolean {
  return innerWidth < 600;
}

export function plot(into: HTMLElement, traces: Trace[], layout: Attributes, filename: string): Promise<Plot> {
  const shared = {
    font: { family: FONT, size: isNarrow() ? 11 : 13, color: INK },
    margin: { l: 50, r: 12, t: 30, b: 44 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemsizing: "constant" },
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", font: { color: INK } },
    modebar: { orientation: "v" },
  };
  // The buttons are listed, since the default set has one that sends the figure to a server.
  const buttons = layout.scene
    ? ["tableRotation", "pan3d", "zoom3d", "resetCameraDefault3d"]
    : ["zoom2d", "pan2d", "autoScale2d"];
  const modeBarButtons = [[...buttons, "toImage"]];
  const config = {
    responsive: true,
    doubleClick: "autosize",
    displaylogo: false,
    modeBarButtons,
    toImageButtonOptions: { filename, scale: 2 },
  };
  return Plotly.react(into, traces, { ...shared, ...layout }, config);
}
