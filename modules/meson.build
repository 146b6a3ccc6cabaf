# The format is in dispctl.conf(5).
module_files = files(
)
builtin_modules = custom_target(
  input: ['embed.py', module_files],
  output: 'builtin-modules.c',
  command: [find_program('python3'), '@INPUT@'],
  capture: true,
)
