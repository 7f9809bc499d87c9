# The engine for splittings.
lib_sources += files('choose.c', 'halos.c', 'lanes.c', 'life.c', 'load.c', 'moves.c', 'riders.c',
  'run.c', 'saved.c', 'strips.c')
# The families of methods on frames.
lib_sources += files('adams.c', 'folded.c', 'runge_kutta.c', 'splitting.c', 'tiles.c')
