lib_sources += files('attempt.c', 'driver.c', 'follow.c', 'stepper.c')
