test_support_sources += files('../support/chains.c')
test_programs += {
  'exponential': files('test_exponential.c'),
  'gibbs': files('test_gibbs.c'),
  'named': files('test_named.c'),
  'solitons': files('test_solitons.c'),
  'thermal': files('test_thermal.c'),
  'waves': files('test_waves.c'),
}
