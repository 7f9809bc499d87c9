lib_sources += files('ensemble.c')
