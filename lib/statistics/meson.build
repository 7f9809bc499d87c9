lib_sources += files('blocks.c', 'collect.c', 'flows.c', 'measurement.c', 'quantities.c', 'stored.c',
  'table.c', 'window.c')
