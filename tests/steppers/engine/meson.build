test_programs += {'long-calls': files('test_long_calls.c')}
