lib_sources += files('tangent.c', 'tangent_step.c')
