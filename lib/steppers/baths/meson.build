lib_sources += files('baths.c', 'exchange.c', 'tallies.c', 'thermostats.c')
