command_sources += files('cells.c', 'chain_flags.c', 'curve.c', 'data.c', 'draws.c', 'figure.c',
  'file_flags.c', 'files.c', 'flag_values.c',
  'flags.c', 'gnuplot.c', 'input.c', 'methods.c', 'parallel.c', 'progress.c', 'ranks.c', 'report.c',
  'signals.c', 'text.c', 'warnings.c')
