lib_sources += files('added.c', 'centre.c', 'moves.c', 'operations.c', 'options.c',
  'reseed.c', 'segment.c')
