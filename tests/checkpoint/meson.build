test_support_sources += files('runs.c')
test_programs += {
  'checkpoint-resume': files('test_resume.c'),
  'checkpoint-whole': files('test_whole.c'),
  'checkpoint-faults': files('test_faults.c'),
  'checkpoint-stored': files('test_stored.c'),
}
