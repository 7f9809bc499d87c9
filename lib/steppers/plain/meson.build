lib_sources += files('added.c', 'centre.c', 'forces.c', 'impulse.c', 'linear.c',
  'moves.c', 'operations.c', 'segment.c', 'stencil.c', 'waves.c')
