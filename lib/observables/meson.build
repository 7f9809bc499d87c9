lib_sources += files('energy.c', 'fourier.c', 'integrals.c', 'lax.c', 'linear.c', 'modes.c',
  'spread.c', 'tangent.c', 'tangent_step.c', 'unequal_modes.c', 'uniform_modes.c')

eigen_dep = dependency('lapacke', required: get_option('lapack'))
lib_deps += eigen_dep
lib_sources += files(eigen_dep.found() ? 'eigen.c' : 'eigen_absent.c')
