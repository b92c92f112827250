import type { SqlFile } from "../../project/load-project.ts";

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

/** Macros that every project has, unless it has its own of the same name. */
export const BUILT_IN_MACROS: readonly SqlFile[] = [
  { name: "in_touched_partitions", file: "built-in in_touched_partitions", text: IN_TOUCHED_PARTITIONS },
];
