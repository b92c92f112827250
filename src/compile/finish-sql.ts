import { UsageError } from "../support/errors.ts";
import { isVolatile } from "./is-volatile.ts";
import type { Sql } from "./manifest.ts";
import { sqlTokens, textWithHoles } from "./sql-tokens.ts";
import { type Fragment, toSql } from "./template/fragment.ts";

export interface FinishedSql {
  readonly sql: Sql;
  readonly volatile: boolean;
}

/** Checks that rendered text is one statement, and notes what a run needs to know about it. */
export function finishSql(fragment: Fragment, file: string, line?: number): FinishedSql {
  const sql = toSql(fragment, file, line);
  const text = textWithHoles(sql);
  const tokens = sqlTokens(text);
  if (!tokens.length) throw new UsageError({ place: { file, line }, message: "the file holds no select" });

  const end = tokens.findIndex(({ kind, text }) => kind === "mark" && text === ";");
  const second = end < 0 ? undefined : tokens.slice(end).find((token) => token.text !== ";");
  if (second) {
    const place = { file, line: sql.lines[text.slice(0, second.offset).split("\n").length - 1] };
    throw new UsageError({ place, message: "a second statement starts here", hint: "A file holds one select." });
  }
  const qualifiers = new Set(tokens.filter((_, i) => tokens[i + 1]?.text === ".").map((token) => token.text));
  const parts = end < 0 ? sql.parts : cutAt(sql.parts, tokens[end]?.offset ?? 0);
  return { sql: { ...sql, parts, qualifiers: [...qualifiers] }, volatile: isVolatile(tokens) };
}

function cutAt(parts: Sql["parts"], offset: number): Sql["parts"] {
  let left = offset;
  return parts.flatMap((part) => {
    const kept = left <= 0 ? [] : [typeof part === "string" ? part.slice(0, left) : part];
    left -= typeof part === "string" ? part.length : 1;
    return kept;
  });
}
