lib_sources += files('gmres.c', 'shape.c', 'sketch.c', 'solitary.c', 'wave.c')
