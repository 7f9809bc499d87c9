test_programs += {'thermostats': files('test_thermostats.c')}
