lib_sources += files('langevin.c')
