foreach name : ['formats', 'input', 'png'] + (libjpeg.found() ? ['jpeg'] : [])
  unit_tests += [['files', name, files('test-@0@.c'.format(name), 'pictures.c'), [image, libjpeg]]]
endforeach

# For test_formats.py.
executable('dump-picture', 'dump-picture.c', 'pictures.c', dependencies: [support, image])
