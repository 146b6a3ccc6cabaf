foreach name : ['draw', 'follow', 'regions', 'resume', 'scroll', 'settings']
  unit_tests += [['panel', 'panel-' + name, files('test-@0@.c'.format(name)), rig]]
endforeach
