lib_sources += files('band.c', 'dense.c', 'eigenvalues.c', 'eigenvectors.c', 'lapack.c')

lapack_names = get_option('lapack_provider') == 'auto' ? ['openblas', 'lapack'] : [get_option('lapack_provider')]
lapack_dep = dependency(lapack_names, method: 'pkg-config', required: get_option('lapack'))
have_lapack = lapack_dep.found()
if not have_lapack
  subdir_done()
endif
lib_args += '-DTODAI_HAVE_LAPACK'

# A provider that is one shared library is loaded at its first use; any other is linked.
lapack_library = run_command(find_program('find_library.sh'), lapack_dep.name(), check: false)
lapack_place = configuration_data()
if lapack_library.returncode() == 0 and not meson.is_cross_build()
  lapack_lines = lapack_library.stdout().strip().split('\n')
  lapack_place.set_quoted('TODAI_LAPACK_FOLDER', lapack_lines[0])
  lapack_place.set_quoted('TODAI_LAPACK_SONAME', lapack_lines[1])
  lib_deps += cc.find_library('dl', required: false)
else
  lib_deps += lapack_dep
endif
configure_file(output: 'lapack_place.h', configuration: lapack_place)
