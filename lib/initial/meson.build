lib_sources += files('named.c', 'profile.c', 'solitons.c', 'tau.c', 'thermal.c', 'waves.c')
