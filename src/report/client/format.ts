/** Numbers and names as the reader sees them. */

export function formatNumber(value: number, digits = 6): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "none" : String(value);
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

/** Thousands set apart by commas. Intl would cost more to load than a small report takes to write. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

/**
 * Plotly reads tags, entities, `%{...}` and `$...$` in labels. Its 3-D text does not decode entities, so markup is
 * broken with a zero-width space, which works in both.
 */
export function plotText(text: string): string {
  return text.replace(/[<&%$]/g, "$&\u200b");
}
