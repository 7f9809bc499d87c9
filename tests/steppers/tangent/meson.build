test_programs += {'tangent': files('test_tangent.c')}
