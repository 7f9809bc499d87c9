physics_tests = {'baths': [], 'forces': [], 'harmonic': [], 'lyapunov': [], 'potentials': [], 'recurrence': []}

# GSL is under the GPL, so it is linked into this one test and nothing else.
gsl_dep = dependency('gsl', required: false)
if gsl_dep.found()
  physics_tests += {'gsl': gsl_dep}
else
  warning('GSL is missing, so the comparison with its integrator will not run')
endif

foreach name, extra : physics_tests
  program = executable('test-' + name, 'test_' + name + '.c', dependencies: [test_deps, extra],
    link_with: test_support, link_args: '-Wl,--wrap=aligned_alloc',
    include_directories: test_include, c_args: test_args)
  test(name, program, suite: name in ['baths', 'lyapunov'] ? 'heavy' : [], timeout: 300)
endforeach
