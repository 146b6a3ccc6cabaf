sim_sources = files(
  'control.c',
  'die.c',
  'models/oled128-savers.c',
  'models/oled128.c',
  'models/st75161-commands.c',
  'models/st75161-otp.c',
  'models/st75161.c',
  'models/ste2007.c',
  'models/stled524-matrix.c',
  'models/stled524.c',
  'models/stv8105.c',
  'parallel.c',
  'report.c',
  'sim.c',
  'spi.c',
  'state.c',
  'view.c',
  'wires.c',
)
sim = declare_dependency(
  link_with: static_library('sim', sim_sources, dependencies: [bus, image]),
  dependencies: [bus, image],
)
