lib_sources += files('csv_apply.c', 'csv_read.c', 'csv_write.c', 'decimal_parse.c',
  'decimal_spell.c', 'fields.c', 'files.c', 'header.c', 'lines.c', 'powers.c', 'rows.c', 'table.c')
