text_sources = files(
  'builtin.c',
  'decode.c',
  'defaults.c',
  'font.c',
  'glyph.c',
  'layout.c',
  'log.c',
  'paint.c',
  'runs.c',
  'test-pattern.c',
  'text.c',
  'unicode.c',
)
if freetype.found()
  text_sources += files('face.c')
endif
if fontconfig.found()
  text_sources += files('catalog.c')
endif
if have_shaping
  text_sources += files('bidi.c', 'shaper.c')
endif

# These libraries are loaded on first use, so only their headers are needed here.
text_deps = [image]
foreach library : [freetype, fontconfig, harfbuzz, fribidi]
  text_deps += library.partial_dependency(compile_args: true, includes: true)
endforeach
text = declare_dependency(link_with: static_library('text', text_sources, dependencies: text_deps), dependencies: image)
