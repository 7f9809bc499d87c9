test('threads',
  executable('test-threads', 'test_threads.c', include_directories: test_include,
    c_args: test_args, link_with: test_support, link_args: '-Wl,--wrap=aligned_alloc',
    dependencies: test_deps),
  suite: 'threads', timeout: 300)
