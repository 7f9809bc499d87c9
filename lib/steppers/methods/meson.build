lib_sources += files('catalog.c', 'conserving.c', 'custom.c', 'gradient.c', 'implicit.c',
  'processing.c', 'splittings.c', 'tableaux.c', 'trigonometric.c')
subdir('taylor')
# The families of methods on frames.
lib_sources += files('splitting_step.c', 'tiled/adams.c', 'tiled/folded.c', 'tiled/runge_kutta.c',
  'tiled/tiles.c')
