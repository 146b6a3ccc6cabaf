bus_sources = files(
  'bus.c',
  'framing-i2c.c',
  'framing-parallel.c',
  'framing-spi.c',
  'line-spec.c',
  'linux/dimmer.c',
  'linux/gpio-find.c',
  libgpiod.version().version_compare('>= 2') ? 'linux/gpiod-2.c' : 'linux/gpiod-1.c',
  'linux/i2c-dev.c',
  'linux/node.c',
  'linux/pins.c',
  'linux/quirks.c',
  'linux/sharing.c',
  'linux/spidev.c',
  'linux/wire.c',
  'trace-parse.c',
  'trace-write.c',
  'wire.c',
)
bus = declare_dependency(
  link_with: static_library('bus', bus_sources, dependencies: [base, libgpiod]),
  dependencies: base,
)
