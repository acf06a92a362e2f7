/** Building the page's elements. Strings always go in as text, never as markup. */

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function readData<T>(): T {
  return JSON.parse(byId("data").textContent ?? "") as T;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function menu(
  label: string,
  choices: [value: string | number, text: string][],
  value: string | number,
  choose: (value: string) => void,
): HTMLElement {
  const options = choices.map(([key, text]) => element("option", { value: String(key) }, text));
  const select = element("select", { ariaLabel: label, onchange: () => choose(select.value) }, ...options);
  select.value = String(value);
  return element("label", {}, `${label} `, select);
}

/** Replaces the children, and leaves the keyboard's focus on the control in the same place. */
export function refill(parent: HTMLElement, children: Node[]): void {
  const controls = (): HTMLElement[] => [...parent.querySelectorAll<HTMLElement>("button, select, input")];
  const focused = controls().indexOf(document.activeElement as HTMLElement);
  parent.replaceChildren(...children);
  controls()[focused]?.focus({ preventScroll: true });
}
