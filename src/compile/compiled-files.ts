import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Dialect } from "../engines/dialect.ts";
import { removeArtifact, writeCached } from "../project/artifacts.ts";
import { graphOf } from "./graph.ts";
import type { Manifest, Placeholder, Sql } from "./manifest.ts";
import { publishedRelation, publishedSql } from "./sql/fill-sql.ts";

/** Writes target/compiled/, which mirrors the project, and target/manifest.json. A YAML file's tests share one file. */
export function writeCompiled(root: string, key: string, manifest: Manifest, dialect: Dialect): void {
  const files = new Map<string, string>();
  const add = (file: string, sql: Sql, own?: string, title?: string): void => {
    const other = (placeholder: Placeholder): string => {
      if (placeholder.kind === "changes")
        return `/* changes of */ ${publishedRelation(graphOf(manifest).node(placeholder.id), dialect)}`;
      return placeholder.kind === "parameter"
        ? `$${placeholder.name}`
        : (placeholder.kind === "this" && own) || `/* ${placeholder.kind} */`;
    };
    const text = publishedSql(sql, manifest, dialect, other).text.trim();
    files.set(file, `${files.get(file) ?? ""}${title ? `-- ${title}\n${text};\n` : text}\n`);
  };
  for (const node of manifest.nodes) {
    if (node.kind !== "model") continue;
    const own = publishedRelation(node, dialect);
    add(node.sql.file, node.sql, own);
    if (node.incrementalSql) add(node.sql.file.replace(/\.sql$/i, ".incremental.sql"), node.incrementalSql, own);
  }
  for (const { id, sql, subject } of manifest.tests)
    add(subject ? `${sql.file}.sql` : sql.file, sql, undefined, subject && id);
  for (const { sql } of manifest.analyses) add(sql.file, sql);

  const folder = path.join(root, "target/compiled");
  const old = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  for (const file of old) if (/\.sql$/i.test(file) && !files.has(file)) removeArtifact(root, `compiled/${file}`);
  for (const inner of new Set([...files.keys()].map((file) => path.dirname(file))))
    mkdirSync(path.join(folder, inner), { recursive: true });
  const stored = new Set(old);
  for (const [file, text] of files) {
    // Reading costs a tenth of writing, and after a save nearly every file is as it was.
    const written = path.join(folder, file);
    if (!stored.has(file) || readFileSync(written, "utf8") !== text) writeFileSync(written, text);
  }
  writeCached(root, "manifest.json", key, manifest);
}
