lib_sources += files('anchor.c', 'lattice.c', 'read.c', 'variables.c', 'window.c', 'write.c')
