released = files('released.py')

if command_python.found() and not meson.is_cross_build()
  test('released-commands', command_python, args: ['-B', released, 'commands'],
    env: {'TODA': toda_command.full_path(), 'TODA_LAPACK': have_lapack.to_string(),
          'TODA_MPFR': mpfr_dep.found().to_string()},
    depends: toda_command, timeout: 600)
endif
