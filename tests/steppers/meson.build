test_support_sources += files('../support/samples.c')
test_programs += {
  'methods': files('test_methods.c'),
}
