mirror_internals = declare_dependency(
  include_directories: include_directories('../../src/mirror'),
  dependencies: [mirror, rig],
)
foreach name : ['keeper', 'mirror', 'sources', 'watch']
  unit_tests += [['mirror', name, files('test-@0@.c'.format(name)), mirror_internals]]
endforeach
if libdrm.found()
  unit_tests += [['mirror', 'drm', files('test-drm.c'), [mirror_internals, drm_headers]]]
endif
