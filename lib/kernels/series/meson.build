lib_sources += files('dispatch.c')
series_sources = files('steps.c')
