lib_sources += files('fourier.c')
