series_sources = []
