test_support_sources += files('models.c')
test_programs += {
  'formula': files('test_formula.c'),
  'written-models': files('test_written_models.c'),
  'model': files('test_model.c'),
  'model-frame': files('test_frame.c'),
  'model-orders': files('test_orders.c'),
}
