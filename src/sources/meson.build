sources_files = files(
  'capture-feed.c',
  'capture.c',
  'detector.c',
  'drm.c',
  'fbdev.c',
  'feed.c',
  'formats.c',
  'mapping.c',
  'queue.c',
  'source.c',
  'stream.c',
  'xvfb.c',
)
# DRM is reached by ioctl, so that no command pays for loading libdrm and no frame for its mallocs.
drm_headers = libdrm.partial_dependency(compile_args: true, includes: true)
sources = declare_dependency(
  link_with: static_library('sources', sources_files, dependencies: [image, threads, drm_headers]),
  dependencies: [image, threads],
)
