lib_sources += files('block.c', 'bounds.c', 'chase.c', 'contour.c', 'dense.c', 'forward.c',
  'gauss.c', 'jost.c', 'jump.c', 'monitor.c', 'outer.c', 'panels.c', 'poles.c', 'rebuild.c',
  'scattering.c', 'section.c', 'solitons.c', 'solve.c', 'spectrum.c', 'wide.c')

lapack_deps = [dependency('lapacke', required: get_option('lapack')),
               dependency('openblas', required: get_option('lapack'))]
have_lapack = lapack_deps[0].found() and lapack_deps[1].found()
if have_lapack
  lib_deps += lapack_deps
  lib_args += '-DTODAI_HAVE_LAPACK'
endif

# The rotations again, with hardware FMA and wider vectors.
if host_machine.cpu_family() == 'x86_64'
  foreach name, flags : {'avx2': ['-mavx2'], 'avx512': ['-mavx512f', '-mprefer-vector-width=512']}
    lib_objects += static_library('toda-chase-' + name, 'chase.c',
      include_directories: private_include,
      c_args: [flags, '-mfma', '-DFP_FAST_FMA=1', '-DCHASE=todai_chase_' + name],
      gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
  endforeach
endif
