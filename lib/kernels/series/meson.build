series_sources = files('taylor_sweep.c')
