otp_sources = files('burn.c', 'guard.c', 'judge.c', 'log.c', 'plan.c')
otp = declare_dependency(
  link_with: static_library('otp', otp_sources, dependencies: [panel, text, jansson]),
  dependencies: [panel, text],
)
