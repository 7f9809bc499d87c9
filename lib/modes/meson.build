lib_sources += files('linear.c', 'modes.c', 'unequal_modes.c', 'uniform_modes.c')
