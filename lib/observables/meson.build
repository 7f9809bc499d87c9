lib_sources += files('energy.c', 'integrals.c', 'lax.c', 'spread.c')
