lib_sources += files('crc.c', 'reader.c', 'writer.c')
