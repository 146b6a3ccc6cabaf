datadir = get_option('datadir')
install_data('dispctl.bash', rename: 'dispctl', install_dir: datadir / 'bash-completion/completions')
install_data('dispctl.fish', install_dir: datadir / 'fish/vendor_completions.d')
install_data('_dispctl', install_dir: datadir / 'zsh/site-functions')
