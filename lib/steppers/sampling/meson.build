lib_sources += files('watch.c')
