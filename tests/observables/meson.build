test_programs += {
  'energy': files('test_energy.c'),
  'integrals': files('test_integrals.c'),
  'modes': files('test_modes.c'),
  'tangent': files('test_tangent.c'),
}
