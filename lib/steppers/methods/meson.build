lib_sources += files('catalog.c', 'custom.c', 'gradient.c', 'implicit.c', 'processing.c',
  'splittings.c', 'tableaux.c')
subdir('taylor')
