command_sources += files('cone.c', 'legs.c', 'reproduce.c')
