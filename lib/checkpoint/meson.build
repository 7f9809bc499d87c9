lib_sources += files('crc.c', 'format.c', 'open.c', 'restore.c', 'restore_lattice.c',
  'restore_stepper.c', 'save.c')
