test_programs += {'check-built-in': files('test_built_in.c'),
  'check-broken': files('test_broken.c')}
