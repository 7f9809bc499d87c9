# The engine for splittings.
lib_sources += files('baths.c', 'choose.c', 'coefficients.c', 'drives.c', 'equations.c', 'halos.c', 'lanes.c',
  'life.c', 'linker.c', 'load.c', 'moves.c', 'run.c', 'saved.c', 'strips.c',
  'tangents.c')
# GCC would merge the jumps that end the instructions of group.h.
threaded = cc.get_supported_arguments('-fno-gcse', '-fno-crossjumping', '-fno-tree-pre')
foreach set, flags : instruction_sets
  lib_objects += static_library('toda-engine-' + set,
    files('clock.c', 'interpreter.c', 'orthonormal.c', 'pass.c'),
    c_args: [flags, threaded, set_args, '-DTODAI_SET=' + set, '-DTODAI_SET_' + set.to_upper()],
    include_directories: [public_include, private_include],
    gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
endforeach
