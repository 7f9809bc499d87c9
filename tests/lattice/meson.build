test_programs += {'lattice': files('test_lattice.c')}
