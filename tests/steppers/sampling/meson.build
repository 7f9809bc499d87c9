test_programs += {'samples': files('test_samples.c'), 'events': files('test_events.c')}
test_support_sources += files('trace.c')
