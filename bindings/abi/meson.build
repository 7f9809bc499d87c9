test('bindings-current', test_python, args: ['-B', files('generate.py'), '--check'],
  suite: 'bindings')

layout_command = [test_python, '-B', files('layout.py')]
layout_sources = {}
foreach language, output : {'c': 'layout.c', 'fortran': 'layout.f90'}
  # The generated declarations change whenever the headers do.
  layout_sources += {language: custom_target(output, output: output,
    command: [layout_command, language, '@OUTPUT@'],
    depend_files: files('headers.py', '../python/toda/_abi.py'))}
endforeach

c_layout = executable('c-layout', layout_sources['c'], include_directories: public_include)
compare_layout = ['-B', files('layout.py'), 'compare', c_layout]
test('python-layout', test_python, args: compare_layout, suite: 'bindings')
