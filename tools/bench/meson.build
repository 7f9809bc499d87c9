command_sources += files('bench.c', 'growth.c', 'jobs.c', 'score.c', 'truth.c', 'sweep.c', 'sweep_plot.c', 'sweep_print.c')
