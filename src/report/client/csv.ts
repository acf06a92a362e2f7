import type { Dataset } from "./dataset.js";

/** A spreadsheet runs a cell that starts like a formula even when it is quoted; a leading apostrophe keeps it text. */
function csvText(text: string): string {
  const inert = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The columns of the run's own table, then the row's number in it, and the run's label if there are several. */
export function toCsv(data: Dataset, points: number[]): string {
  const { runs } = data.payload;
  const columns = [...[...data.columns.keys()].filter((column) => column < data.runColumn), data.noteColumn("_row")];
  const head = columns.map((column) => csvText(data.name(column)));
  if (runs.length > 1) head.push("_run");
  const rows = points.map((point) => {
    const cells = columns.map((column) => data.value(column, point)).map((v) => (Number.isNaN(v) ? "" : String(v)));
    return runs.length > 1 ? [...cells, csvText(runs[data.runOf(point)].label)] : cells;
  });
  return [head, ...rows].map((cells) => `${cells.join(",")}\n`).join("");
}
