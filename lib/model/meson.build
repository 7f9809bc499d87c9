lib_sources += files('arrays.c', 'chain.c', 'compare.c', 'convolution.c', 'couplings.c',
  'evaluate.c', 'jumps.c',
  'model.c', 'names.c', 'potential.c', 'terms.c')
lib_sources += files('../lattice/potential.c')
