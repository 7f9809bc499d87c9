lib_sources += files('arrays.c', 'chain.c', 'compare.c', 'evaluate.c', 'model.c', 'onsite.c',
  'potential.c')
lib_sources += files('../lattice/potential.c')
