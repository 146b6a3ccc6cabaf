scdoc = find_program('scdoc', native: true, required: get_option('man'))
manuals = scdoc.found() ? {'dispctl.1': 'man1', 'dispctl.conf.5': 'man5'} : {}
foreach page, section : manuals
  custom_target(
    input: page + '.scd',
    output: page,
    command: scdoc,
    feed: true,
    capture: true,
    install: true,
    install_dir: get_option('mandir') / section,
  )
endforeach

# install_data() would overwrite the administrator's panels.
meson.add_install_script(
  'install-config',
  files('../examples/dispctl.conf'),
  get_option('prefix') / get_option('sysconfdir') / 'dispctl.conf',
)
