import { button, type Child, html } from "./dom.ts";

const KEYWORDS =
  "all and as asc between by case cast cross desc distinct else end exists false filter from full group having in " +
  "inner interval is join left like limit not null on or order over partition recursive select then true union " +
  "using values when where window with";
const TOKEN = new RegExp(
  `(--.*|/\\*[^]*?\\*/|\\{\\{![^]*?\\}\\})|(\\{\\{[^]*?\\}\\})|('[^']*')|\\b(${KEYWORDS.replaceAll(" ", "|")})\\b`,
  "gi",
);
/** The class for each group of TOKEN. */
const CLASSES = ["comment", "template", "string", "keyword"];

/** A model's SQL, with a switch between the text as written and as compiled. */
export function sqlView(versions: Readonly<Record<string, string>>): Child {
  const code = html("pre", { tabindex: 0 });
  const switches = Object.entries(versions).map(([label, sql]) => {
    const element = button(label, () => {
      for (const other of switches) other.setAttribute("aria-pressed", String(other === element));
      code.replaceChildren(html("code", {}, highlighted(sql.trim())));
    });
    return element;
  });
  switches[0]?.click();
  return [html("div", { class: "chips" }, switches), code];
}

/** `split` gives the plain text before each token, then one entry for each group. */
function highlighted(sql: string): Child {
  return sql.split(TOKEN).map((part, i) => {
    const kind = CLASSES[(i % (CLASSES.length + 1)) - 1];
    return part && kind ? html("span", { class: kind }, part) : part;
  });
}
