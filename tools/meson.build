mpi_dep = dependency('mpi', language: 'c', required: get_option('mpi'))

command_deps = [openmp_dep, mpi_dep, cc.find_library('dl', required: false)]
command_args = []
if mpi_dep.found()
  command_args += '-DTODA_WITH_MPI'
endif
if not openmp_dep.found()
  command_args += '-Wno-unknown-pragmas'
endif

# A plugin finds the library's calls in the command, even where that is linked statically.
toda_command = executable('toda',
  files('bench.c', 'cells.c', 'chain_flags.c', 'check.c', 'data.c', 'figure.c', 'flag_values.c',
        'flags.c', 'gnuplot.c', 'list.c', 'main.c', 'methods.c', 'observables.c', 'profile.c',
        'progress.c', 'ranks.c', 'report.c', 'reproduce.c', 'reproduce_cone.c',
        'reproduce_legs.c', 'series.c',
        'signals.c', 'solve.c', 'solve_checkpoint.c', 'solve_ensemble.c', 'solve_reference.c',
        'solve_single.c', 'spectrum.c', 'sweep.c', 'sweep_plot.c', 'sweep_print.c'),
  c_args: command_args,
  dependencies: [toda_dep, command_deps],
  export_dynamic: true,
  install_rpath: get_option('prefix') / get_option('libdir'),
  install: not wheel)

if not wheel
  install_man('toda.1')
endif
