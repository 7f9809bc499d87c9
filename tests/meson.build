# Each folder adds its programs, as 'name': files(...). Those named slow-* form the suite `slow`.
# The suite `heavy` is slow only under a sanitizer.
test_programs = {}
test_support_sources = files('support/testing.c')

subdir('core')
subdir('kernels')
subdir('algebra')
subdir('model')
subdir('lattice')
subdir('initial')
subdir('observables')
subdir('io')
subdir('steppers')
subdir('checkpoint')
subdir('ensemble')
subdir('statistics')
subdir('scattering')
subdir('extended')
subdir('ring')
subdir('waves')
subdir('benchmark')
subdir('check')
subdir('study')
subdir('guest')
subdir('command')
subdir('released')

# Tests link the library's objects, to reach its internals and fail its allocations.
test_include = [public_include, private_include, include_directories('.')]
test_deps = [lib_deps, cmocka_dep, dependency('threads')]
test_args = [lib_args, '-DTEST_DATA_DIR="@0@"'.format(meson.current_source_dir() / 'data'),
  '-DPUBLISHED_ERRORS="@0@"'.format(meson.project_source_root() / 'bench/paper/published-errors.csv')]
test_support = static_library('test-support', test_support_sources, objects: lib_objects,
  include_directories: test_include, c_args: test_args, dependencies: test_deps)

heavy_programs = ['scattering-hard', 'scattering-extremes', 'scattering-exact', 'scattering-long',
  'scattering-survey', 'statistics-averages', 'check-built-in', 'check-broken', 'hard-thermal',
  'long-calls', 'study-automatic']
foreach name, sources : test_programs
  suite = name.startswith('slow-') ? 'slow' : []
  test(name,
    executable('test-' + name, sources, include_directories: test_include, c_args: test_args,
      link_with: test_support, link_args: '-Wl,--wrap=aligned_alloc', dependencies: test_deps),
    suite: name in heavy_programs ? 'heavy' : suite, timeout: 300)
endforeach

subdir('physics')

subdir('fuzz')
subdir('threads')
