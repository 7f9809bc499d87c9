lib_sources += files('named.c', 'profile.c', 'scale.c', 'solitons.c', 'tau.c', 'waves.c',
  'written.c',
  'thermal/assess.c', 'thermal/converge.c', 'thermal/coupled.c',
  'thermal/direct.c', 'thermal/envelope.c', 'thermal/gaussian.c',
  'thermal/gibbs.c', 'thermal/minimum.c', 'thermal/network.c',
  'thermal/pairs.c', 'thermal/shape.c', 'thermal/survey.c', 'thermal/tents.c', 'thermal/thermal.c',
  'thermal/transfer.c', 'thermal/wells.c')
