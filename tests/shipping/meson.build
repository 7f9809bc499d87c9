# The ring takes minutes, so it is left to the stage `limits`.
test('slow-widest-data',
  executable('test-limits', 'test_limits.c', include_directories: test_include, c_args: test_args,
    link_with: test_support, link_args: '-Wl,--wrap=aligned_alloc', dependencies: test_deps),
  args: 'the_widest_data*', suite: 'slow', timeout: 300)
