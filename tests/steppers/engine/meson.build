test_programs += {
  'long-calls': files('test_long_calls.c'),
  'engine-paths': files('test_paths.c', 'cases.c'),
  'engine-resident': files('test_resident.c', 'cases.c'),
}
