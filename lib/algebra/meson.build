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
if lapack_library.returncode() == 0 and not meson.is_cross_build()
  lapack_place = lapack_library.stdout().strip().split('\n')
  lib_args += ['-DTODAI_LAPACK_FOLDER="@0@"'.format(lapack_place[0]),
               '-DTODAI_LAPACK_SONAME="@0@"'.format(lapack_place[1])]
  lib_deps += cc.find_library('dl', required: false)
else
  lib_deps += lapack_dep
endif
