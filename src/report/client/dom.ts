/** Building the page's elements. Strings always go in as text, never as markup. */

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function readData<T>(): T {
  return JSON.parse(byId("data").textContent ?? "") as T;
}

/** What each element was made with, for `refill` to give to one that is there already. */
const madeWith = new WeakMap<Node, object>();

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.append(...children);
  madeWith.set(made, properties);
  return Object.assign(made, properties);
}

export function menu(
  label: string,
  choices: [value: string | number, text: string][],
  value: string | number,
  choose: (value: string) => void,
): HTMLElement {
  const options = choices.map(([key, text]) => element("option", { value: String(key) }, text));
  const onchange = ({ target }: Event): void => choose((target as HTMLSelectElement).value);
  return element(
    "label",
    {},
    `${label} `,
    element("select", { ariaLabel: label, onchange, value: String(value) }, ...options),
  );
}

export function table(header: (Node | string)[], rows: HTMLElement[]): HTMLElement {
  const head = element("tr", {}, ...header.map((cell) => element("th", {}, cell)));
  return element("div", { className: "scroll" }, element("table", {}, head, ...rows));
}

export function row(cells: (Node | string)[], isCurrent = false): HTMLElement {
  return element("tr", { ariaCurrent: String(isCurrent) }, ...cells.map((cell) => element("td", {}, cell)));
}

/** Two nodes with the same key are one thing at two times. A canvas is never the same, since it holds its drawing. */
function keyOf(node: Node): unknown {
  if (!(node instanceof HTMLElement)) return "text";
  const name = node.ariaLabel ?? (node instanceof HTMLButtonElement ? node.textContent : "");
  return node instanceof HTMLCanvasElement ? node : [node.tagName, node.id, node.className, name].join();
}

/**
 * Makes the children look like these. Those that are there already stay, with the focus, a selection of text, or a click
 * that is half done. So a handler must find its element by its event.
 */
export function refill(parent: Node, children: Node[]): void {
  const old = [...parent.childNodes];
  const keys = old.map(keyOf);
  let next = 0;
  for (const child of children) {
    const at = keys.indexOf(keyOf(child), next);
    if (at < 0) {
      parent.insertBefore(child, old[next] ?? null);
      continue;
    }
    while (next < at) old[next++].remove();
    const kept = old[next++];
    kept.nodeValue = child.nodeValue;
    refill(kept, [...child.childNodes]);
    const isTypedIn = kept === document.activeElement && kept instanceof HTMLInputElement;
    for (const [name, value] of Object.entries(madeWith.get(child) ?? {}))
      if (!(isTypedIn && (name === "value" || name === "type"))) Object.assign(kept, { [name]: value });
  }
  while (next < old.length) old[next++].remove();
}
