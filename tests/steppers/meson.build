test_support_sources += files('../support/samples.c')
test_programs += {
  'driver': files('test_driver.c'),
  'ensemble': files('test_ensemble.c'),
  'long-calls': files('test_long_calls.c'),
  'methods': files('test_methods.c'),
}
