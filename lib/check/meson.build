lib_sources += files('accuracy.c', 'bits.c', 'check.c', 'clock.c', 'cost.c', 'exam.c', 'failure.c',
  'geometry.c')
