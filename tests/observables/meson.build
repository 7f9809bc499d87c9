test_programs += {
  'energy': files('test_energy.c'),
  'integrals': files('test_integrals.c'),
  'modes': files('test_modes.c'),
  'pinned-modes': files('test_pinned_modes.c'),
}
