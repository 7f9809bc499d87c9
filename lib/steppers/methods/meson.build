lib_sources += files('catalog.c', 'conserving.c', 'custom.c', 'gradient.c', 'implicit.c',
  'processing.c', 'splittings.c', 'tableaux.c', 'trigonometric.c')
subdir('taylor')
