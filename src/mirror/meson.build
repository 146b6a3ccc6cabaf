mirror_sources = files(
  'capture.c',
  'drm.c',
  'fbdev.c',
  'formats.c',
  'keeper.c',
  'mapping.c',
  'mirror.c',
  'options.c',
  'queue.c',
  'service.c',
  'source.c',
  'stream.c',
  'watch.c',
  'xvfb.c',
)
# DRM is reached by ioctl, so that no command pays for loading libdrm and no frame for its mallocs.
drm_headers = libdrm.partial_dependency(compile_args: true, includes: true)
mirror = declare_dependency(
  link_with: static_library('mirror', mirror_sources, dependencies: [panel, threads, drm_headers]),
  dependencies: [panel, threads],
)
