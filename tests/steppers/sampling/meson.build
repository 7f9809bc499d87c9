test_programs += {'samples': files('test_samples.c'), 'events': files('test_events.c'),
  'crossings': files('test_crossings.c')}
test_support_sources += files('trace.c')
