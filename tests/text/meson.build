foreach name : ['pattern', 'text']
  unit_tests += [['text', name, files('test-@0@.c'.format(name), '../files/pictures.c'), [text]]]
endforeach
