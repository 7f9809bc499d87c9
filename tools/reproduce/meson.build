command_sources += files('cone.c', 'segments.c', 'reproduce.c')
