test_programs += {'solitary': files('test_solitary.c'), 'orbits': files('test_orbits.c')}
