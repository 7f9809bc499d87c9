# A compiled module suits only the compiler that made it, so the source is what is installed.
install_data('toda.f90', install_dir: get_option('includedir') / 'toda')

# gfortran does not link clang's run-time libraries, for sanitizers or OpenMP.
foreign_runtime = cc.get_id() != 'gcc' and (sanitized or get_option('default_library') == 'static')
unsuited = meson.is_subproject() or meson.is_cross_build() or foreign_runtime
fortran_option = get_option('fortran').disable_auto_if(unsuited)
if fortran_option.disabled() or not add_languages('fortran', required: fortran_option, native: false)
  subdir_done()
endif

# A callback takes arguments that it does not need, and tests compare bits.
fortran_args = meson.get_compiler('fortran').get_supported_arguments(
  '-std=f2018', '-Wno-unused-dummy-argument', '-Wno-compare-reals')
toda_fortran = static_library('toda-fortran', 'toda.f90', fortran_args: fortran_args)
toda_fortran_dep = declare_dependency(link_with: toda_fortran, dependencies: toda_dep,
  include_directories: toda_fortran.private_dir_include())
meson.override_dependency('toda-fortran', toda_fortran_dep)

if meson.is_subproject()
  subdir_done()
endif

fortran_programs = {'fput': 'examples/fput.f90', 'integrator': 'examples/integrator.f90',
                    'scan': 'examples/scan.f90'}
if test_bindings
  fortran_programs += {'module': 'tests/test_module.f90', 'study': 'tests/test_study.f90',
                       'waves': 'tests/test_waves.f90',
                       'solve': 'tests/test_solve.f90', 'layout': layout_sources['fortran']}
endif
foreach name, source : fortran_programs
  program = executable('fortran-' + name, source, fortran_args: fortran_args,
    dependencies: toda_fortran_dep, link_language: 'fortran')
  if name == 'layout'
    test('fortran-layout', test_python, args: [compare_layout, program], suite: 'bindings')
  elif test_bindings
    test('fortran-' + name, program, args: name == 'solve' ? [toda_command] : [],
      suite: 'bindings', timeout: 300)
  endif
endforeach
