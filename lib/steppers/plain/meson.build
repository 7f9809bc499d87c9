lib_sources += files('frame.c', 'options.c', 'segment.c')
