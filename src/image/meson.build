image_sources = files('color.c', 'converter.c', 'frame.c')
image_deps = [base]
subdir('files')
subdir('draw')
image = declare_dependency(
  link_with: static_library('image', image_sources, dependencies: image_deps),
  dependencies: image_deps,
)
