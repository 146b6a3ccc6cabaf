# The format is in dispctl.conf(5).
module_files = files(
  'gray-color-oled.conf',
  'mono-oled.conf',
  'max7219.conf',
  'mono-lcd.conf',
  'epaper.conf',
  'st75161.conf',
  'ste2007.conf',
  'stv8105.conf',
  'tft.conf',
)
builtin_modules = custom_target(
  input: ['embed.py', module_files],
  output: 'builtin-modules.c',
  command: [find_program('python3'), '@INPUT@'],
  capture: true,
)
