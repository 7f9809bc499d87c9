lib_sources += files('builder.c', 'columns.c', 'equations.c', 'system.c')

foreach set, flags : instruction_sets
  lib_objects += static_library('toda-series-' + set, files('in_doubles.c', 'in_double_doubles.c'),
    c_args: [flags, '-DTODAI_SET=' + set, '-DTODAI_SET_' + set.to_upper()],
    include_directories: [public_include, private_include],
    gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
endforeach
