lib_sources += files('answer.c', 'automatic.c', 'cohorts.c', 'bytes.c', 'case.c', 'chain.c',
  'choices.c', 'course.c', 'data.c', 'grid.c', 'host.c', 'inputs.c', 'measurements.c',
  'members.c', 'note.c', 'options.c', 'plan.c', 'prepare.c', 'recipe.c',
  'reference.c', 'resume.c', 'rows.c', 'run.c', 'sampling.c', 'save.c',
  'scan.c', 'series.c', 'settings.c', 'sheet.c', 'single.c', 'slices.c',
  'stepping.c', 'study.c', 'values.c', 'words.c')
