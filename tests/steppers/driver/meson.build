test_programs += {'driver': files('test_driver.c')}
