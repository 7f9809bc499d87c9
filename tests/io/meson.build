test_support_sources += files('scratch.c')
test_programs += {
  'decimal': files('test_decimal.c'),
  'csv-read': files('test_csv_read.c'),
  'csv-lattice': files('test_csv_lattice.c'),
  'csv-forms': files('test_csv_forms.c', 'tables.c'),
  'npy': files('test_npy.c', 'tables.c'),
}
