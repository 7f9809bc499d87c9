command_sources += files('description.c', 'output.c', 'output_resume.c', 'panels.c', 'picture.c', 'plots.c',
  'scan_panels.c', 'solve.c', 'table.c')
