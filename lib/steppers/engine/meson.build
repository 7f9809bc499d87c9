lib_sources += files('adams.c', 'folded.c', 'lanes.c', 'runge_kutta.c', 'splitting.c', 'tiles.c')
