lib_sources += files('baths.c', 'exchange.c', 'langevin.c', 'tallies.c', 'thermostats.c')
