/** Rows as a Markdown table, with a column for each key. `met` is the target's verdict, `correct` the answer's. */

function cell(value) {
  if (typeof value === "boolean") return value ? "yes" : "NO";
  if (typeof value !== "number" || Number.isInteger(value)) return String(value ?? "");
  return value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(1) : String(Number(value.toPrecision(3)));
}

export function tabulate(rows) {
  if (rows.length === 0) return "";
  const keys = [...new Set(rows.flatMap(Object.keys))];
  const header = keys.map((key) => key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`));
  const lines = [header, keys.map(() => "---"), ...rows.map((row) => keys.map((key) => cell(row[key])))];
  const widths = keys.map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  return lines.map((line) => `| ${line.map((text, column) => text.padEnd(widths[column])).join(" | ")} |`).join("\n");
}
