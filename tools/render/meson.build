command_sources += files('render.c')
