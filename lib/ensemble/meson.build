lib_sources += files('ensemble.c', 'group.c', 'rounds.c')
