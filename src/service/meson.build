service_sources = files(
  'mirror.c',
  'notify.c',
  'sender.c',
)
service = declare_dependency(
  link_with: static_library('service', service_sources, dependencies: [sources, panel]),
  dependencies: [sources, panel],
)
