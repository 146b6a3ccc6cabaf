if not get_option('systemd')
  subdir_done()
endif

# systemd and udev search lib, whatever libdir is, under both /usr and /usr/local.
lib = get_option('prefix') / 'lib'
substitutions = {
  'PROGRAM': get_option('prefix') / get_option('bindir') / 'dispctl',
  'SANDBOX': import('fs').read('sandbox.conf').strip(),
  'TMPFILES': lib / 'tmpfiles.d' / 'dispctl.conf',
}
templates = {
  'dispctl-mirror@.service': 'systemd/system',
  'dispctl-splash@.service': 'systemd/system',
  '60-dispctl.rules': 'udev/rules.d',
}
foreach name, folder : templates
  configure_file(
    input: name + '.in',
    output: name,
    configuration: substitutions,
    install_dir: lib / folder,
  )
endforeach

install_data('sysusers.conf', rename: 'dispctl.conf', install_dir: lib / 'sysusers.d')
install_data('tmpfiles.conf', rename: 'dispctl.conf', install_dir: lib / 'tmpfiles.d')
install_data('drm.conf', install_dir: get_option('datadir') / 'dispctl')
