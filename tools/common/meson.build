command_sources += files('cells.c', 'curve.c', 'data.c', 'figure.c', 'file_flags.c', 'files.c',
  'flag_values.c', 'flags.c', 'gnuplot.c', 'methods.c', 'progress.c', 'ranks.c', 'report.c',
  'signals.c', 'text.c', 'warnings.c')
