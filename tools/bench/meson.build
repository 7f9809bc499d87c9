command_sources += files('bench.c', 'sweep.c', 'sweep_plot.c', 'sweep_print.c')
