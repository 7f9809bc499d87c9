lib_sources += files('general.c', 'taylor.c', 'tiles.c')

foreach set, flags : instruction_sets
  lib_objects += static_library('toda-taylor-' + set, 'steps.c',
    c_args: [flags, '-DTODAI_SET=' + set, '-DTODAI_SET_' + set.to_upper()],
    include_directories: [public_include, private_include],
    gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
endforeach
