lib_sources += files('adaptive.c', 'burst.c', 'contacts.c', 'hazards.c', 'ranges.c',
                     'rounding.c')
