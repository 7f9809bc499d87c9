lib_sources += files('chain.c', 'potential.c')
