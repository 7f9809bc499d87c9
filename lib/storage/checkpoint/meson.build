lib_sources += files('format1.c', 'open.c', 'restore.c', 'restore_lattice.c', 'restore_stepper.c',
  'save.c', 'save_run.c', 'sections.c')
