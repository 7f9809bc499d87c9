test_programs += {'methods': files('test_methods.c')}
