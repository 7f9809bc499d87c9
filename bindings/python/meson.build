if wheel
  package_dir = import('python').find_installation().get_install_dir(pure: false) / 'toda'
  install_subdir('toda', install_dir: package_dir, strip_directory: true,
    exclude_directories: '__pycache__')
  install_subdir('../../include/toda', install_dir: package_dir / 'include/toda',
    strip_directory: true, exclude_files: 'meson.build')
  install_data('../fortran/toda.f90', install_dir: package_dir / 'include/toda')
  # A wheel holds no links, so the file has the name by which programs ask for it.
  bundled_library = shared_library('toda', objects: lib_objects, dependencies: lib_deps,
    link_args: cc.get_supported_link_arguments('-Wl,--version-script=' + version_script),
    name_suffix: on_macos ? '1.dylib' : 'so.1', install: true, install_dir: package_dir)
  executable('toda-command', objects: toda_command.extract_all_objects(recursive: false),
    link_with: bundled_library, dependencies: [math_dep, command_deps], export_dynamic: true,
    install_rpath: on_macos ? '@loader_path' : '$ORIGIN', install: true, install_dir: package_dir)
endif

# A sanitizer's run-time library cannot be loaded into an ordinary Python.
if test_bindings and not sanitized and get_option('default_library') != 'static'
  shared = get_option('default_library') == 'both' ? libtoda.get_shared_lib() : libtoda
  test('python', test_python,
    args: ['-B', '-m', 'pytest', '-qrs', '-p', 'no:cacheprovider', meson.current_source_dir() / 'tests'],
    env: {'TODA_LIBRARY': shared.full_path(), 'PYTHONPATH': meson.current_source_dir()},
    depends: [shared, toda_command], suite: 'bindings', timeout: 300)
  if have_lapack
    test('released-python', test_python, args: ['-B', released, 'python'],
      env: {'TODA_LIBRARY': shared.full_path(), 'PYTHONPATH': meson.current_source_dir()},
      depends: shared, suite: 'bindings', timeout: 300)
  endif
endif
