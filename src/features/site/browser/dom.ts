type Attributes = Readonly<Record<string, string | number | undefined>>;
export type Child = Node | string | false | undefined | readonly Child[];

/** Makes an element. Strings become text nodes, never markup: this is the only way that text enters the page. */
export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill<T extends Element>(element: T, attributes: Attributes, children: readonly Child[]): T {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, String(value));
  }
  for (const child of children) {
    if (typeof child === "string" || child instanceof Node) element.append(child);
    else if (child) fill(element, {}, child);
  }
  return element;
}

export function button(label: string, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = html("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", onClick);
  return element;
}

interface TableColumn {
  readonly title: string;
  readonly class?: string;
}

export function table(columns: readonly TableColumn[], rows: readonly (readonly Child[])[]): HTMLElement {
  const head = columns.map((column) => html("th", { class: column.class, scope: "col" }, column.title));
  const body = rows.map((row) =>
    html(
      "tr",
      {},
      row.map((cell, i) => html("td", { class: columns[i]?.class }, cell)),
    ),
  );
  return html(
    "div",
    { class: "table" },
    html("table", {}, html("thead", {}, html("tr", {}, head)), html("tbody", {}, body)),
  );
}

/** A description, with `backticked` words set as code. */
export function prose(text: string | undefined): Child {
  return text?.split(/`([^`\n]+)`/).map((part, i) => (i % 2 ? html("code", {}, part) : part));
}

/** A name that a narrow screen breaks after an underscore, not within a word. */
export function breakable(name: string): Child {
  return name.split(/(?<=[_.])/).map((part) => [part, html("wbr")]);
}
