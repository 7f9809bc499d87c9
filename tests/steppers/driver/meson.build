test_programs += {'driver': files('test_driver.c'), 'health': files('test_health.c'),
  'edits': files('test_edits.c'), 'kinks': files('test_kinks.c')}
