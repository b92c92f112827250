{{! The names of a ridership record's 48 counts: boardings_00, alightings_00, and so on to alightings_23. }}
{{args suffix=""}}
{{#each (range 0 24) as |hour|}}{{#unless @first}}, {{/unless}}boardings_{{pad hour 2}}{{suffix}}, alightings_{{pad hour 2}}{{suffix}}{{/each}}
