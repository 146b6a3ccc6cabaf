image_sources += files('builtin.c', 'font.c', 'layout.c', 'test-pattern.c', 'text.c')
if freetype.found()
  image_sources += files('font-file.c')
  image_deps += [freetype.partial_dependency(compile_args: true, includes: true)]
endif
