lib_sources += files('attempt.c', 'driver.c', 'follow.c', 'frequencies.c', 'health.c', 'stability.c',
  'stepper.c', 'tally.c')
lib_sources += files('../plain/call.c')
lib_sources += files('options.c', 'reseed.c')
