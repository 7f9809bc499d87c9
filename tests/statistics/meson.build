test_support_sources += files('measured.c')
test_programs += {
  'statistics-table': files('test_table.c'),
  'statistics-averages': files('test_averages.c'),
  'statistics-correlations': files('test_correlations.c'),
  'statistics-coverage': files('test_coverage.c'),
  'statistics-mixing': files('test_mixing.c'),
  'statistics-spectra': files('test_spectra.c'),
  'statistics-doubts': files('test_doubts.c'),
  'statistics-quantities': files('test_quantities.c'),
  'statistics-alignment': files('test_alignment.c'),
}
