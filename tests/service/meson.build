service_internals = declare_dependency(
  include_directories: include_directories('../../src/service'),
  dependencies: [service, rig],
)
foreach name : ['mirror', 'sender']
  unit_tests += [['service', name, files('test-@0@.c'.format(name)), service_internals]]
endforeach
