lib_sources += files('names.c', 'norm.c', 'reference.c', 'regions.c', 'score.c', 'solve.c',
  'table.c')
