test_programs += {'authors': files('test_authors.c'),
  'coefficients': files('test_coefficients.c'),
  'contacts': files('test_contacts.c'),
  'methods': files('test_methods.c'),
  'pieces': files('test_pieces.c'),
  'taylor': files('test_taylor.c')}
