import { portableType } from "../../support/column-type.ts";
import type { Column } from "../../support/rows.ts";
import type { Runner } from "./session.ts";

/** The columns of a query, without running it. */
export async function describe(session: Runner, query: string): Promise<Column[]> {
  const rows = await session.run(`describe query ${query}`);
  return rows.map(([name, type]) => ({ name: name ?? "", type: toType(type ?? "") }));
}

function toType(sparkType: string): string {
  if (sparkType === "timestamp") return "timestamptz";
  return portableType(sparkType.replace(/^(var)?char\(\d+\)$/, "string")) ?? sparkType;
}
