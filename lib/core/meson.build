lib_sources += files('exponential.c', 'memory.c', 'sized.c', 'status.c', 'threads.c', 'version.c',
  'warnings.c')
