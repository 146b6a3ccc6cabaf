sources_internals = declare_dependency(
  include_directories: include_directories('../../src/sources'),
  dependencies: sources,
)
foreach name : ['detector', 'sources']
  unit_tests += [['sources', name, files('test-@0@.c'.format(name)), sources_internals]]
endforeach
if libdrm.found()
  unit_tests += [['sources', 'drm', files('test-drm.c'), [sources_internals, drm_headers]]]
endif
