/** Pieces of HTML. Every argument is text unless its name says otherwise. */

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function table(head: string[], rows: string[][]): string {
  const line = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(cell)}</${tag}>`).join("")}</tr>`;
  const body = rows.map((row) => line("td", row)).join("");
  return `<div class="scroll" tabindex="0"><table><thead>${line("th", head)}</thead><tbody>${body}</tbody></table></div>`;
}

export function facts(entries: [string, string][]): string {
  const items = entries.map(([name, value]) => `<div><dt>${escapeHtml(name)}</dt><dd>${escapeHtml(value)}</dd></div>`);
  return `<dl class="facts">${items.join("")}</dl>`;
}

export function banner(heading: string, text: string): string {
  return `<p class="banner" role="status"><strong>${escapeHtml(heading)}</strong> ${escapeHtml(text)}</p>`;
}
