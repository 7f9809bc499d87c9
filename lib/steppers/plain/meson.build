lib_sources += files('added.c', 'centre.c', 'frame.c', 'moves.c', 'options.c',
  'segment.c')
