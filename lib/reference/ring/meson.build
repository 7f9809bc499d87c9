lib_sources += files('actions.c', 'cnoidal.c', 'ring.c')

mpfr_dep = dependency('mpfr', version: '>=4.0', required: get_option('mpfr'))
if mpfr_dep.found()
  lib_deps += mpfr_dep
  lib_args += '-DTODAI_HAVE_MPFR'
  lib_sources += files('darboux.c', 'dirichlet.c', 'floquet.c', 'numbers.c', 'run.c', 'solve.c',
    'standard.c', 'taylor.c', 'views.c')
else
  lib_sources += files('solve_absent.c')
endif
