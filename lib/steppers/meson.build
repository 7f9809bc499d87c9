lib_sources += files('adams.c', 'adaptive.c', 'attempt.c', 'catalog.c', 'custom.c', 'driver.c',
  'ensemble.c', 'folded.c', 'follow.c', 'frame.c', 'lanes.c', 'langevin.c', 'options.c',
  'runge_kutta.c', 'segment.c',
  'splitting.c', 'splittings.c', 'stepper.c', 'tableaux.c', 'taylor.c', 'tiles.c', 'watch.c')
