lib_sources += files('band.c', 'dense.c', 'eigenvalues.c', 'eigenvectors.c', 'general.c', 'lapack.c')

# `have_lapack` says that the tests may count on it. Without it, a LAPACK is sought at run time.
lapack_names = get_option('lapack_provider') == 'auto' ? ['openblas', 'lapack'] : [get_option('lapack_provider')]
lapack_dep = dependency(lapack_names, method: 'pkg-config',
  required: on_macos and get_option('lapack').enabled() ? false : get_option('lapack'))
have_lapack = lapack_dep.found() or (on_macos and not get_option('lapack').disabled())
lib_args += have_lapack ? '-DTODAI_HAVE_LAPACK' : []

# A provider that is one shared library is loaded at its first use; any other is linked.
lapack_files = []
if lapack_dep.found()
  lapack_library = run_command(find_program('find_library.sh'), lapack_dep.name(), check: false)
  if lapack_library.returncode() == 0 and not meson.is_cross_build()
    # The search is the linker's, and then the folder where the build found it.
    lapack_lines = lapack_library.stdout().strip().split('\n')
    lapack_files = [lapack_lines[1], lapack_lines[0] / lapack_lines[1]]
  endif
elif on_macos
  lapack_files = ['/System/Library/Frameworks/Accelerate.framework/Accelerate']
else
  lapack_files = ['libopenblas.so.0', 'liblapack.so.3']
endif
if wheel and not on_macos and lapack_files.length() > 0
  lapack_files = ['$ORIGIN/libtoda-lapack.so'] + lapack_files # see scripts/wheel
endif

lapack_place = configuration_data()
lapack_place.set('TODAI_SEEK_LAPACK', not get_option('lapack').disabled())
if lapack_files.length() > 0
  lapack_place.set('TODAI_LAPACK_FILES', '"' + '", "'.join(lapack_files) + '"')
else
  lapack_place.set('TODAI_LAPACK_IS_OPENBLAS', lapack_dep.name().contains('openblas'))
  lib_deps += lapack_dep
endif
configure_file(output: 'lapack_place.h', configuration: lapack_place)
