lib_sources += files('anchor.c', 'chain.c', 'lattice.c', 'potential.c', 'read.c', 'variables.c',
  'window.c', 'write.c')
