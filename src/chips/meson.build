chips_sources = files(
  'chips.c',
  'encode.c',
  'field.c',
  'otp-steps.c',
  'settings.c',
  'unit.c',
  'oled128/driver.c',
  'oled128/tables.c',
  'st75161/driver.c',
  'st75161/otp.c',
  'st75161/tables.c',
  'ste2007/driver.c',
  'ste2007/tables.c',
  'stled524/driver.c',
  'stled524/tables.c',
  'stv8105/driver.c',
  'stv8105/otp.c',
  'stv8105/tables.c',
)
chips = declare_dependency(
  link_with: static_library('chips', chips_sources, dependencies: [bus, image]),
  dependencies: [bus, image],
)
