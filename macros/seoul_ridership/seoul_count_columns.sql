{{! The names of a ridership record's 48 counts, separated by commas; `split` makes a list of them. }}
{{#each (range 0 24) as |hour|}}{{#unless @first}}, {{/unless}}boardings_{{pad hour 2}}, alightings_{{pad hour 2}}{{/each}}
