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

set_sources = files('adams_sweep.c', 'arrays.c', 'baths.c', 'fold.c', 'folded_runge_kutta.c',
  'fused_toda.c', 'in_registers.c', 'moves.c', 'noise.c',
  'run_block.c', 'runge_kutta_sweep.c', 'table.c')

# Contracts are asserted in debug builds alone.
set_args = get_option('debug') ? [] : ['-DNDEBUG']
lib_args += set_args

# Interleaving rows before registers are allotted gains up to a tenth on short polynomial chains,
# and loses as much on the exponential.
interleave = cc.get_id() == 'gcc' ? ['-fschedule-insns', '-fsched-pressure'] : []
groups = {'': [set_sources, []], '-fused': [files('fused.c'), interleave]}

# One source, compiled once for each instruction set.
foreach set, flags : instruction_sets
  foreach suffix, group : groups
    lib_objects += static_library('toda-' + set + suffix, group[0],
      c_args: [flags, group[1], set_args, '-DTODAI_SET=' + set, '-DTODAI_SET_' + set.to_upper()],
      include_directories: [public_include, private_include],
      gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
  endforeach
endforeach
