command_sources += files('spectrum.c')
