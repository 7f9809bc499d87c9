lib_sources += files('named.c', 'profile.c', 'solitons.c', 'tau.c', 'waves.c',
  'thermal/collective.c', 'thermal/direct.c', 'thermal/envelope.c', 'thermal/gaussian.c',
  'thermal/metropolis.c', 'thermal/thermal.c', 'thermal/whole.c')
