image_sources += files('exif.c', 'input.c', 'picture.c', 'png-save.c', 'png.c', 'pnm.c', 'signature.c')
image_deps += [libpng, libm]
if libjpeg.found()
  image_sources += files('jpeg.c')
  image_deps += [libjpeg.partial_dependency(compile_args: true, includes: true)]
endif
