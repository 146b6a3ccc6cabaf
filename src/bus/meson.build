bus = declare_dependency(
  link_with: static_library('bus', 'wire.c', dependencies: base),
  dependencies: base,
)
