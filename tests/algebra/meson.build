test_programs += {
  'dense': files('test_dense.c'),
  'fourier': files('test_fourier.c'),
  'jacobi': files('test_jacobi.c'),
}
