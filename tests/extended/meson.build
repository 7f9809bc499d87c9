test_programs += {'extended': files('test_extended.c')}
