{{! How many of the 24 hours a ridership record has counts for. }}
({{#each (range 0 24) as |hour|}}{{#unless @first}} + {{/unless}}cast(boardings_{{pad hour 2}} is not null as integer){{/each}})
