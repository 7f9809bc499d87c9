test_support_sources += files('../support/chains.c')
test_programs += {
  'coupled-modes': files('test_coupled_modes.c'),
  'equipartition': files('test_equipartition.c'),
  'exponential': files('test_exponential.c'),
  'formula-thermal': files('test_formula_thermal.c'),
  'gibbs': files('test_gibbs.c'),
  'hard-thermal': files('test_hard_thermal.c'),
  'local-thermal': files('test_local_thermal.c'),
  'named': files('test_named.c'),
  'scale': files('test_scale.c'),
  'solitons': files('test_solitons.c'),
  'thermal': files('test_thermal.c'),
  'waves': files('test_waves.c'),
  'written': files('test_written.c'),
}
