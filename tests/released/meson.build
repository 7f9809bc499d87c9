released = files('released.py')

if command_python.found() and not meson.is_cross_build()
  old_plugin = shared_module('released-plugin', '../command/plugin.c',
    include_directories: '1.1/include', link_with: libtoda)
  test('released-commands', command_python, args: ['-B', released, 'commands'],
    env: {'TODA': toda_command.full_path(), 'TODA_LAPACK': have_lapack.to_string(),
          'TODA_MPFR': mpfr_dep.found().to_string(), 'TODA_HDF5': have_hdf5.to_string(),
          'TODA_PLUGIN': old_plugin.full_path()},
    depends: [toda_command, old_plugin], timeout: 600)
endif
