test_programs += {'ensemble': files('test_ensemble.c'), 'ensemble-observed': files('test_observed.c')}
