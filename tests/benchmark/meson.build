test_programs += {'norm': files('test_norm.c'), 'benchmark': files('test_benchmark.c'),
  'slow-published': files('test_published.c')}
