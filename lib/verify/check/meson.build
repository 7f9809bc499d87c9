lib_sources += files('accuracy.c', 'bits.c', 'chains.c', 'check.c', 'clock.c', 'collision.c',
  'cost.c', 'exam.c', 'failure.c', 'geometry.c')
