lib_sources += files('events.c', 'schedule.c', 'watch.c')
