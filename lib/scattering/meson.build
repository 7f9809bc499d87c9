lib_sources += files('scattering.c', 'solve.c',
  'common/gauss.c', 'common/monitor.c', 'common/scaled.c',
  'forward/bounds.c', 'forward/forward.c', 'forward/jost.c', 'forward/spectrum.c',
  'contour/block.c', 'contour/flips.c', 'contour/jump.c', 'contour/layout.c', 'contour/outer.c',
  'contour/panels.c', 'contour/poles.c',
  'section/chase.c', 'section/rebuild.c', 'section/section.c')

# The rotations again, with hardware FMA and wider vectors.
if host_machine.cpu_family() == 'x86_64'
  foreach name, flags : {'avx2': ['-mavx2'], 'avx512': ['-mavx512f', '-mprefer-vector-width=512']}
    lib_objects += static_library('toda-chase-' + name, 'section/chase.c',
      include_directories: private_include,
      c_args: [flags, '-mfma', '-DFP_FAST_FMA=1', '-DCHASE=todai_chase_' + name],
      gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
  endforeach
endif
