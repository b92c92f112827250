import type { SitePicker } from "../site-data.ts";
import { type Child, html } from "./dom.ts";
import { formatKey } from "./format.ts";

const BY_NAME = new Intl.Collator("en", { numeric: true });

/** What the reader last chose under each label. It holds across dashboards and a change of theme. */
const chosen = new Map<string, string>();

/** A list of `values`, and `content` for the chosen one: at first, the first. Its signal aborts when it is replaced. */
export function picked(
  picker: SitePicker | undefined,
  values: readonly (string | undefined)[],
  left: AbortSignal,
  content: (value: string | undefined, replaced: AbortSignal) => Child,
): Child {
  if (!picker) return content(undefined, left);
  const offered = values.flatMap((value) => value ?? []);
  const options = offered.toSorted(BY_NAME.compare).map((value) => html("option", { value }, formatKey(value)));
  const list = html("select", { "aria-label": picker.label }, options);
  list.value = offered.find((value) => value === chosen.get(picker.label)) ?? offered[0] ?? "";

  const holder = html("div", { class: "picked" });
  let shown = new AbortController();
  const show = (): void => {
    shown.abort();
    shown = new AbortController();
    holder.replaceChildren(
      html("div", { class: "picked" }, content(list.value, AbortSignal.any([left, shown.signal]))),
    );
  };
  list.addEventListener("change", () => {
    chosen.set(picker.label, list.value);
    show();
  });
  show();
  return [
    html("label", { class: "picker" }, picker.label, list, html("span", { class: "muted" }, picker.note)),
    holder,
  ];
}
