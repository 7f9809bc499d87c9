lib_sources += files('attempt.c', 'driver.c', 'follow.c', 'stepper.c')
lib_sources += files('../plain/call.c')
