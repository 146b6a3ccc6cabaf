cli_sources = files(
  'arguments.c',
  'cmd-clear.c',
  'cmd-complete.c',
  'cmd-convert.c',
  'cmd-decode.c',
  'cmd-effect.c',
  'cmd-info.c',
  'cmd-init.c',
  'cmd-mirror.c',
  'cmd-otp-burn.c',
  'cmd-power.c',
  'cmd-regdump.c',
  'cmd-scroll.c',
  'cmd-send.c',
  'cmd-set.c',
  'cmd-test-pattern.c',
  'cmd-text.c',
  'cmd-write-image.c',
  'main.c',
  'operator.c',
  'otp-plan.c',
  'picture-options.c',
  'report.c',
  'session.c',
  'signals.c',
)
subdir('doctor')
backend = declare_dependency(
  link_with: static_library('backend', 'backend.c', dependencies: [config, sim]),
  dependencies: [config, sim],
)
dispctl_dependencies = [backend, otp, jansson]
