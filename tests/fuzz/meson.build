here = meson.current_source_dir()
fuzz_seeds = {
  'csv': [here / 'corpus/csv'],
  'formula': [here / 'corpus/formula'],
  'npy': [here / 'corpus/npy'],
  'checkpoint': [here / 'corpus/checkpoint', here / '../data/checkpoints'],
}

foreach name, folders : fuzz_seeds
  target = ['fuzz_' + name + '.c', name in ['csv', 'npy'] ? 'tables.c' : []]
  common = {'include_directories': test_include, 'c_args': test_args, 'link_with': test_support,
            'dependencies': test_deps}
  test('fuzz-' + name,
    executable('replay-' + name, target, 'replay.c', link_args: '-Wl,--wrap=aligned_alloc',
      kwargs: common),
    args: folders)

  # scripts/fuzz builds these.
  if cc.get_id() == 'clang'
    executable('fuzz-' + name, target, link_args: '-fsanitize=fuzzer', build_by_default: false,
      kwargs: common)
  endif
endforeach
