lib_sources += files('coefficients.c', 'csv_apply.c', 'csv_chain.c', 'csv_read.c', 'csv_warnings.c',
  'csv_view.c', 'csv_write.c', 'decimal_parse.c', 'decimal_spell.c', 'fields.c', 'files.c',
  'formats.c', 'packed_fields.c', 'header.c', 'lines.c', 'npy_header.c', 'npy_read.c', 'npy_write.c', 'numbering.c', 'powers.c',
  'rows.c', 'source.c', 'table.c', 'text_read.c')
