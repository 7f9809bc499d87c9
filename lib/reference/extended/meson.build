lib_sources += files('advance.c', 'extended.c', 'materials.c', 'sweep.c', 'tile.c', 'views.c')

# The tile's loops again, with hardware FMA and wider vectors. Clang does not
# announce FMA to <math.h>.
if host_machine.cpu_family() == 'x86_64'
  foreach name, flags : {'avx2': ['-mavx2'],
                         'avx512': ['-mavx512f', '-mavx512dq', '-mprefer-vector-width=512']}
    lib_objects += static_library('toda-extended-' + name, 'tile.c',
      include_directories: [public_include, private_include],
      c_args: [flags, '-mfma', '-DFP_FAST_FMA=1', '-DTILE_STEP=todai_tile_step_' + name],
      gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
  endforeach
endif
