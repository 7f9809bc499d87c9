lib_sources += files('anchor.c', 'lattice.c', 'potential.c', 'read.c',
  'resident.c', 'variables.c', 'window.c', 'write.c')
