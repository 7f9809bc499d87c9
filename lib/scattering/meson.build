lib_sources += files('block.c', 'bounds.c', 'contour.c', 'dense.c', 'forward.c', 'gauss.c',
  'jost.c', 'jump.c', 'monitor.c', 'outer.c', 'panels.c', 'poles.c', 'scattering.c', 'section.c',
  'solitons.c', 'solve.c', 'spectrum.c', 'wide.c')

lapack_deps = [dependency('lapacke', required: get_option('lapack')),
               dependency('openblas', required: get_option('lapack'))]
have_lapack = lapack_deps[0].found() and lapack_deps[1].found()
if have_lapack
  lib_deps += lapack_deps
  lib_args += '-DTODAI_HAVE_LAPACK'
endif
