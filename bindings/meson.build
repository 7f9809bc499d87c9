# The bindings' tests run with the library's, where they can load it.
test_bindings = cmocka_dep.found() and not meson.is_cross_build()
sanitized = get_option('b_sanitize') != 'none'

if test_bindings
  # The first python3 on the path may be a private one without NumPy.
  foreach candidate : ['python3', '/usr/bin/python3']
    test_python = find_program(candidate, required: false)
    has_pytest = (test_python.found() and
                  run_command(test_python, '-c', 'import numpy, pytest', check: false).returncode() == 0)
    if has_pytest
      break
    endif
  endforeach
  if not has_pytest
    message('The bindings are not tested: that needs Python with NumPy and pytest')
    test_bindings = false
  endif
endif

if test_bindings
  subdir('abi')
endif
subdir('python')
if not wheel
  subdir('fortran')
endif
