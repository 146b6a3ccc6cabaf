image_sources += files(
  'animation.c',
  'bmp.c',
  'exif.c',
  'input.c',
  'picture.c',
  'png-save.c',
  'png.c',
  'pnm.c',
  'signature.c',
  'xbm.c',
)
image_deps += [libpng, libm]

# These are loaded on first use, so only their headers are needed here.
foreach source, library : {'gif.c': giflib, 'jpeg.c': libjpeg, 'webp.c': libwebp}
  if library.found()
    image_sources += files(source)
    image_deps += [library.partial_dependency(compile_args: true, includes: true)]
  endif
endforeach
