lib_sources += files('memory.c', 'sized.c', 'status.c', 'threads.c', 'version.c')
