lib_sources += files('added.c', 'centre.c', 'forces.c', 'impulse.c',
  'moves.c', 'operations.c', 'options.c',
  'reseed.c', 'segment.c', 'stencil.c')
