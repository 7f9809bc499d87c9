lib_sources += files('catalog.c', 'custom.c', 'splittings.c', 'tableaux.c', 'taylor.c')
