lib_sources += files('catalog.c', 'custom.c', 'implicit.c', 'processing.c', 'splittings.c', 'tableaux.c', 'taylor.c')
