panel_sources = files(
  'config-file.c',
  'config-text.c',
  'config-wiring.c',
  'config.c',
  'inspect.c',
  'lock.c',
  'open.c',
  'options.c',
  'panel.c',
  'regions.c',
  'scroll-plan.c',
  'scroll.c',
  'shape.c',
  'state-dir.c',
  'state.c',
  'survey.c',
  'sync.c',
)
panel = declare_dependency(
  link_with: static_library('panel', panel_sources, dependencies: [chips, sim, inih]),
  dependencies: [chips, sim],
)
