test_programs += {'methods': files('test_methods.c'), 'contacts': files('test_contacts.c')}
