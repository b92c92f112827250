import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import type { SqlFile } from "../../project/load-project.ts";
import { decodeProjectFile } from "../../project/read-text.ts";
import { packageRoot } from "../../support/package-root.ts";

/**
 * A condition that is `true` in a full build, and otherwise keeps the partitions in which `parents` changed. Its body
 * may select more partitions. With neither, it repeats the partitions that the model has already named.
 *
 * `in` never matches null, so a null partition would be emptied and not filled again. The cast stops the run instead;
 * it holds a column so that no engine works it out ahead of time. Of several columns, the first is also tested alone,
 * which lets an engine skip blocks of rows.
 */
const IN_TOUCHED_PARTITIONS = `{{args "columns" parents=false}}
{{#if is_incremental}}
{{#with (split columns) as |names|}}
(({{columns}}) in (
  {{#if (or parents body)}}
  {{#touched_partitions}}
  select * from (
    {{#if (lookup parents "length")}}
    {{#each parents as |parent|}} {{#unless @first}}union all{{/unless}} select {{columns}} from {{changes parent}} as _changed {{/each}}
    {{else if parents}}
    select {{columns}} from {{changes parents}} as _changed
    {{/if}}
    {{#if (and parents body)}}union all{{/if}} {{body}}
  ) as _partitions ({{columns}})
  where case
    {{#each names as |name|}}
    when {{name}} is null then 0 = cast(coalesce(cast({{name}} as {{type "text"}}),
      {{literal (concat "in_touched_partitions needs a value in every row, but " name " is null")}}) as integer)
    {{/each}}
    else true
  end
  {{/touched_partitions}}
  {{else}}
  {{touched_partitions}}
  {{/if}}
){{#if (lookup names 1)}} and {{lookup names 0}} in (select {{lookup names 0}} from ({{touched_partitions}}) as _touched){{/if}})
{{/with}}
{{else}}
true
{{/if}}`;

let shipped: Map<string, readonly string[]> | undefined;

/** The name of each macro that every project has → its files in the package. Nothing is read until a name is missed. */
export function builtInMacros(): ReadonlyMap<string, readonly string[]> {
  if (shipped) return shipped;
  shipped = new Map([["in_touched_partitions", []]]);
  for (const file of readdirSync(folder()).filter((name) => /^\w.*\.sql$/.test(name))) {
    const [name = ""] = file.split(".");
    shipped.set(name, [...(shipped.get(name) ?? []), file]);
  }
  return shipped;
}

export function builtInFiles(name: string): SqlFile[] {
  if (name === "in_touched_partitions") return [{ name, file: `built-in ${name}`, text: IN_TOUCHED_PARTITIONS }];
  return (builtInMacros().get(name) ?? []).map((file) => ({
    name: path.parse(file).name,
    file: `built-in ${file}`,
    text: decodeProjectFile(readFileSync(path.join(folder(), file)), file),
  }));
}

function folder(): string {
  return path.join(packageRoot(), "macros/portable");
}
