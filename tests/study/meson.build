test_programs += {
  'study': files('test_study.c', 'studies.c'),
  'study-automatic': files('test_automatic.c', 'studies.c'),
  'study-resume': files('test_resume.c', 'studies.c')}
