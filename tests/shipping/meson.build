# It takes minutes, so only the stage `limits` builds and runs it.
executable('test-limits', 'test_limits.c', include_directories: test_include, c_args: test_args,
  link_with: test_support, link_args: '-Wl,--wrap=aligned_alloc', dependencies: test_deps,
  build_by_default: false)
