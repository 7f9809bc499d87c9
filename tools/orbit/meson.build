command_sources += files('orbit.c', 'wave.c')
