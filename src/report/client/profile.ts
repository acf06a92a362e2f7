/** A long vector at a glance: its elements against their index, as a small drawing. */

import type { Dataset } from "./dataset.js";
import { element } from "./dom.js";
import { formatWithin } from "./format.js";
import { BLUE, FONT, INK } from "./plotly.js";
import { indicesOf } from "./profiles.js";

const WIDTH = 290;
const HEIGHT = 56;
/** Room for the labels on the left. */
const LEFT = 62;
/** Room for half a label above and below. */
const PAD = 7;

export function profile(data: Dataset, columns: number[], point: number): HTMLElement {
  const indices = indicesOf(data, columns);
  const values = columns.map((column) => data.value(column, point));
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const [top, bottom] = [high, low].map((end) => formatWithin(end, high - low, 3));
  const size = { width: WIDTH * devicePixelRatio, height: HEIGHT * devicePixelRatio };
  const canvas = element("canvas", { ...size, role: "img", ariaLabel: `Values from ${bottom} to ${top}` });
  canvas.style.width = `${WIDTH}px`;
  const pen = canvas.getContext("2d");
  if (!pen) return canvas;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.fillStyle = "#f4f5f7";
  pen.fillRect(LEFT, 0, WIDTH - LEFT, HEIGHT);
  Object.assign(pen, { font: `11px ${FONT}`, fillStyle: INK, strokeStyle: BLUE, textAlign: "right", lineWidth: 1.5 });
  pen.fillText(top, LEFT - 4, PAD + 4, LEFT - 4);
  pen.fillText(bottom, LEFT - 4, HEIGHT - PAD + 4, LEFT - 4);
  pen.fillStyle = BLUE;
  values.forEach((value, i) => {
    const across = (indices[i] - indices[0]) / (indices[indices.length - 1] - indices[0]);
    const down = high > low ? (high - value) / (high - low) : 0.5;
    const [x, y] = [LEFT + across * (WIDTH - LEFT), PAD + down * (HEIGHT - 2 * PAD)];
    // With a value for every pixel, a line through values that alternate would fill the drawing.
    if (values.length < WIDTH - LEFT) pen.lineTo(x, y);
    else pen.fillRect(x - 0.75, y - 0.75, 1.5, 1.5);
  });
  pen.stroke();
  return canvas;
}
