rings = files('rings.c')
test_programs += {'cnoidal': files('test_cnoidal.c') + rings,
  'actions': files('test_actions.c') + rings,
  'ring-calls': files('test_calls.c') + rings}
if mpfr_dep.found()
  test_programs += {'ring-exact': files('test_exact.c') + rings,
    'ring-properties': files('test_properties.c') + rings,
    'ring-guest': files('test_guest.c') + rings,
    'slow-ring-stored': files('test_stored.c') + rings}
endif
