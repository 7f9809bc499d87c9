test_programs += {'extended': files('test_extended.c')}
test_programs += {'extended-displacements': files('test_displacements.c')}
test_programs += {'extended-formulas': files('test_formulas.c')}
