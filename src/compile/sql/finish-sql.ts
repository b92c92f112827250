import type { Dialect } from "../../engines/dialect.ts";
import { type Place, UsageError } from "../../support/errors.ts";
import type { Sql } from "../manifest.ts";
import { type Fragment, toSql } from "../template/fragment.ts";
import { jinjaProblem } from "../template/jinja.ts";
import { partsBetween, sqlTokens, textWithPlaceholders } from "./tokens.ts";

/** Checks that rendered text is one statement, and notes what a run needs to know about it. */
export function finishSql(fragment: Fragment, dialect: Dialect, file: string, line?: number): Sql {
  const sql = toSql(fragment, file, line);
  const text = textWithPlaceholders(sql);
  const tokens = sqlTokens(text, dialect);
  const placeAt = (offset: number): Place => ({ file, line: sql.lines[text.slice(0, offset).split("\n").length - 1] });
  if (!tokens.length) throw new UsageError({ place: { file, line }, message: "the file holds no select" });
  const jinja = tokens.find(({ raw, offset }) => raw === "{" && /[%#]/.test(text[offset + 1] ?? ""));
  if (jinja) throw new UsageError({ place: placeAt(jinja.offset), ...jinjaProblem(text.slice(jinja.offset)) });

  const end = tokens.findIndex(({ kind, text }) => kind === "mark" && text === ";");
  const second = end < 0 ? undefined : tokens.slice(end).find((token) => token.text !== ";");
  if (second) {
    const place = placeAt(second.offset);
    throw new UsageError({ place, message: "a second statement starts here", hint: "A file holds one select." });
  }
  const qualifiers = new Set(tokens.filter((_, i) => tokens[i + 1]?.text === ".").map((token) => token.text));
  const parts = end < 0 ? sql.parts : partsBetween(sql, 0, tokens[end]?.offset ?? 0);
  return { ...sql, parts, qualifiers: [...qualifiers] };
}
