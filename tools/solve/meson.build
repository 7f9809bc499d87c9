command_sources += files('checkpoint.c', 'ensemble.c', 'observables.c', 'profile.c', 'reference.c',
  'series.c', 'single.c', 'solve.c')
