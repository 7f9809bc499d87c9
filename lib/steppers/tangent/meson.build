lib_sources += files('access.c', 'tangent.c', 'tangent_step.c', 'vectors.c')
