test_programs += {'ensemble': files('test_ensemble.c')}
