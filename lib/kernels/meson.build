sleef_dep = dependency('sleef', required: get_option('sleef'))
lib_deps += sleef_dep
lib_sources += files('dispatch.c')

instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  # GCC would hold loaded values for a later turn of a loop, and AVX2 has no registers for them.
  reload = cc.get_supported_arguments('-fno-tree-pre', '-fno-predictive-commoning')
  instruction_sets += {'avx2': ['-mavx2', '-mfma', reload],
                       'avx512': ['-mavx512f', '-mavx512dq', '-mfma']}
elif host_machine.cpu_family() == 'aarch64'
  instruction_sets += {'neon': []}
endif

subdir('series')

set_sources = files('adams_sweep.c', 'arrays.c', 'baths.c', 'fold.c', 'folded_runge_kutta.c',
  'fused.c', 'noise.c', 'run_block.c', 'runge_kutta_sweep.c', 'staged.c', 'table.c')
foreach source : series_sources
  set_sources += '@0@'.format(source).endswith('taylor_sweep.c') ? [] : [source]
endforeach

# One source, compiled once for each instruction set.
foreach set, flags : instruction_sets
  lib_objects += static_library('toda-' + set, set_sources,
    c_args: [flags, '-DTODAI_SET=' + set, '-DTODAI_SET_' + set.to_upper(),
             sleef_dep.found() ? ['-DTODAI_HAVE_SLEEF'] : []],
    include_directories: [public_include, private_include], dependencies: sleef_dep,
    gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
endforeach
