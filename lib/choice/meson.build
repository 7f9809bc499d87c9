lib_sources += files('choose.c', 'forecast.c', 'scout.c', 'trial.c')
