test_programs += {'thermostats': files('test_thermostats.c')}

if cc.check_header('Random123/philox.h')
  test_programs += {'philox': files('test_philox.c')}
else
  warning('Random123 is missing, so the noise will not be compared with it')
endif
