lib_sources += files('chain.c', 'compare.c', 'evaluate.c', 'model.c', 'potential.c')
lib_sources += files('../lattice/potential.c')
