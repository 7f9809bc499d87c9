lib_sources += files('branch.c', 'gmres.c', 'newton.c', 'orbit.c', 'search.c', 'shape.c',
  'shooting.c', 'sketch.c', 'solitary.c', 'wave.c')
