foreach name : ['input', 'png'] + (libjpeg.found() ? ['jpeg'] : [])
  unit_tests += [['files', name, files('test-@0@.c'.format(name), 'pictures.c'), [image, libjpeg]]]
endforeach
