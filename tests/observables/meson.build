test_programs += {
  'energy': files('test_energy.c'),
  'integrals': files('test_integrals.c'),
  'modes': files('test_modes.c'),
}
