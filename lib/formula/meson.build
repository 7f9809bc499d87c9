lib_sources += files('compile.c', 'derivative.c', 'evaluate.c', 'extract.c', 'operations.c',
  'parse.c', 'recognise.c', 'simplify.c', 'tape.c', 'text.c')

foreach set, flags : instruction_sets
  lib_objects += static_library('toda-formula-' + set, files('functions.c', 'machine.c'),
    c_args: [flags, '-DTODAI_SET=' + set, '-DTODAI_SET_' + set.to_upper()],
    include_directories: [public_include, private_include],
    gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
endforeach
