command_sources += files('averages.c', 'batches.c', 'bytes.c', 'checkpoint.c', 'correlations.c',
  'ensemble.c', 'measurements.c', 'observables.c', 'output.c', 'output_resume.c', 'plots.c',
  'profile.c', 'reference.c', 'results.c', 'results_plot.c', 'resume.c', 'sampling.c', 'series.c', 'setup.c',
  'single.c', 'solve.c', 'watch.c')
