project('libtoda', 'c',
  version: '1.2.0',
  license: 'MIT',
  meson_version: '>=0.61',
  # On a Debian without dpkg-dev, Meson would pick lib64, where neither ld.so nor pkg-config looks.
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=3', 'default_library=both',
                    'libdir=lib'])

cc = meson.get_compiler('c')

# Fused multiply-adds are written out where they are wanted: results must not
# depend on where the compiler would have put them.
add_project_arguments('-D_POSIX_C_SOURCE=200809L', '-ffp-contract=off', '-fno-math-errno',
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes',
                             '-Wvla', '-Wformat=2', '-Wundef'),
  language: 'c')
# Under _POSIX_C_SOURCE, macOS hides flock(), O_NOFOLLOW and the count of cores.
on_macos = host_machine.system() == 'darwin'
add_project_arguments(on_macos ? '-D_DARWIN_C_SOURCE' : [], language: 'c')
# The kernels ask for unrolling in loops whose count is constant only in some specialisations, and
# clang reports each of the others.
add_project_arguments(cc.get_supported_arguments('-Wno-pass-failed'), language: 'c')

if not cc.compiles('#include "lib/core/ieee.h"\nint unused;', name: 'IEEE arithmetic',
                   include_directories: include_directories('.'))
  error('libtoda gives wrong results with -ffast-math, -Ofast or their parts; remove them')
endif

public_include = include_directories('include')
math_dep = cc.find_library('m', required: false)

# pip installs the Python package, with the library and the command inside it, and nothing else.
wheel = get_option('wheel')

if not wheel
  subdir('include/toda')
endif
subdir('lib')
subdir('tools')
if not wheel
  subdir('packaging')
endif

# The tests need a linker with --wrap, which Apple's lacks.
cmocka_dep = dependency('cmocka',
  required: get_option('tests').disable_auto_if(meson.is_subproject() or wheel or on_macos))
if cmocka_dep.found()
  subdir('tests')
  subdir('tests/shipping')
endif
subdir('bindings')

# Tests that cannot even be built show as skipped.
if cmocka_dep.found()
  test_needs = {
    'gsl': gsl_dep.found(),
    'random123': 'philox' in test_programs,
    'mpfr': mpfr_dep.found(),
    'python': command_python.found() and not meson.is_cross_build(),
    'pytest': test_bindings,
    'fortran': is_variable('toda_fortran'),
  }
  foreach need, found : test_needs
    if not found
      test('tests-that-need-' + need, find_program('sh'), args: ['-c', 'exit 77'])
    endif
  endforeach
endif
