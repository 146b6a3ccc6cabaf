image_sources = files()
subdir('files')
subdir('draw')
image = declare_dependency(dependencies: base)
