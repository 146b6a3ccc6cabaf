cli_sources += files('cmd-doctor.c')
