test_programs += {'norm': files('test_norm.c'), 'benchmark': files('test_benchmark.c'),
  'benchmark-regions': files('test_regions.c'),
  'benchmark-cost': files('test_cost.c'),
  'slow-published': files('test_published.c')}
