test_programs += {'tangent': files('test_tangent.c'), 'tangent-vectors': files('test_vectors.c')}
