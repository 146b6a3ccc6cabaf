cli_sources += files(
  'check-lines.c',
  'check-nodes.c',
  'check-panel.c',
  'cmd-doctor.c',
  'findings.c',
  'host.c',
  'survey.c',
  'symptoms.c',
)
