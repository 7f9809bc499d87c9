test_programs += {'solitary': files('test_solitary.c')}
