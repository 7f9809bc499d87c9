lib_sources += files('crossings.c', 'events.c', 'retrace.c', 'schedule.c', 'watch.c')
