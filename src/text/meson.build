text_sources = files('builtin.c', 'font.c', 'layout.c', 'test-pattern.c', 'text.c')
text_deps = [image, freetype.partial_dependency(compile_args: true, includes: true)]
if freetype.found()
  text_sources += files('font-file.c')
endif
text = declare_dependency(link_with: static_library('text', text_sources, dependencies: text_deps), dependencies: image)
