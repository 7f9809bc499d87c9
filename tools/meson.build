mpi_dep = dependency('mpi', language: 'c', required: get_option('mpi'))

command_deps = [dependency('threads'), mpi_dep, cc.find_library('dl', required: false)]
command_args = []
if mpi_dep.found()
  command_args += '-DTODA_WITH_MPI'
endif

command_sources = files('build_flags.c', 'main.c')
subdir('common')
subdir('results')
subdir('solve')
subdir('bench')
subdir('reproduce')
subdir('check')
subdir('list')
subdir('spectrum')
subdir('orbit')
subdir('render')

# A plugin finds the library's calls in the command, even where that is linked statically.
toda_command = executable('toda',
  command_sources,
  c_args: command_args,
  dependencies: [toda_dep, command_deps],
  export_dynamic: true,
  install_rpath: get_option('prefix') / get_option('libdir'),
  install: not wheel)

if not wheel
  install_man('toda.1')
endif
