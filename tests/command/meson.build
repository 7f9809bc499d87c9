# These run the real binary, so they need Python and a machine that can run it.
command_python = find_program('python3', required: false)
if not command_python.found() or meson.is_cross_build()
  subdir_done()
endif

command_plugin = shared_module('test-plugin', 'plugin.c', dependencies: toda_dep)
command_other_plugin = shared_module('test-other-plugin', '../../examples/plugin.c',
  dependencies: toda_dep)
command_no_locks = shared_module('test-no-locks', 'no_locks.c')
command_suites = ['usage', 'solve', 'models', 'measuring', 'files', 'checkpoints', 'signals',
                  'bench', 'score', 'long_bench', 'plots', 'safety', 'records', 'hdf5', 'manual', 'scans', 'formulas',
                  'orbit']
if mpi_dep.found()
  command_suites += 'mpi'
endif

foreach suite : command_suites
  test('command-' + suite.replace('_', '-'), command_python,
    args: ['-B', '-m', 'unittest', 'test_' + suite],
    workdir: meson.current_source_dir(),
    env: {'TODA': toda_command.full_path(), 'TODA_PLUGIN': command_plugin.full_path(),
          'TODA_OTHER_PLUGIN': command_other_plugin.full_path(),
          'TODA_NO_LOCKS': command_no_locks.full_path(),
          'TODA_HDF5': have_hdf5.to_string(),
          'TODA_LAPACK': have_lapack.to_string(), 'TODA_MPFR': mpfr_dep.found().to_string()},
    depends: [toda_command, command_plugin, command_other_plugin, command_no_locks],
    suite: suite in ['long_bench', 'safety', 'manual'] ? 'heavy' : [],
    timeout: 600)
endforeach
