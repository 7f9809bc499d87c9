lib_sources += files('linear.c', 'links.c', 'modes.c', 'unequal_modes.c', 'uniform_modes.c')
