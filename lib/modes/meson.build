lib_sources += files('linear.c', 'modes.c', 'unequal_modes.c', 'uniform_modes.c')

eigen_dep = dependency('lapacke', required: get_option('lapack'))
lib_deps += eigen_dep
lib_sources += files(eigen_dep.found() ? 'eigen.c' : 'eigen_absent.c')
