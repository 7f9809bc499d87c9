# The engine for splittings.
lib_sources += files('choose.c', 'halos.c', 'lanes.c', 'life.c', 'load.c', 'moves.c', 'riders.c',
  'run.c', 'saved.c', 'strips.c')
# The families of methods on frames.
lib_sources += files('splitting.c', 'tiled/adams.c', 'tiled/folded.c', 'tiled/runge_kutta.c',
  'tiled/tiles.c')
