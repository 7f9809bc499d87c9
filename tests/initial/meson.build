test_programs += {'exponential': files('test_exponential.c')}
