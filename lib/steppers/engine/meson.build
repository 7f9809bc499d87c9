lib_sources += files('adams.c', 'engine.c', 'folded.c', 'lanes.c', 'runge_kutta.c', 'splitting.c', 'tiles.c')
