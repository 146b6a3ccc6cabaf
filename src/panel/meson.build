panel_sources = files(
  'inspect.c',
  'lock.c',
  'neighbours.c',
  'open.c',
  'panel.c',
  'refresh.c',
  'regions.c',
  'reset.c',
  'resume.c',
  'retry.c',
  'scroll-plan.c',
  'scroll.c',
  'shape.c',
  'state-dir.c',
  'state.c',
  'sync.c',
  'trace.c',
)
panel = declare_dependency(
  link_with: static_library('panel', panel_sources, dependencies: chips),
  dependencies: chips,
)
