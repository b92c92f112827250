# yaml-language-server: $schema=schemas/project.json
name: my_project

vars:
  on_time_minutes: 5
