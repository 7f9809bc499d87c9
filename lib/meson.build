private_include = include_directories('.')

# Each folder adds to these.
lib_sources = []
lib_deps = [math_dep, dependency('threads')]
lib_args = ['-DTODA_VERSION_TEXT="@0@"'.format(meson.project_version())]
lib_objects = []

subdir('core')
subdir('kernels')
subdir('kernels/analysis')
subdir('kernels/model')
subdir('formula')
subdir('algebra')
subdir('model')
subdir('series')
subdir('state/lattice')
subdir('storage/io')
subdir('storage/record')
subdir('fourier')
subdir('state/modes')
subdir('state/initial')
subdir('steppers')
subdir('measure')
subdir('ensemble')
subdir('storage/checkpoint')
subdir('reference/scattering')
subdir('reference/extended')
subdir('reference/ring')
subdir('reference/waves')
subdir('verify/benchmark')
subdir('verify/check')
subdir('choice')
subdir('study')

# Compiled once, for the shared library, the static one and the tests.
toda_internal = static_library('toda-internal', lib_sources,
  include_directories: [public_include, private_include],
  c_args: lib_args, dependencies: lib_deps,
  gnu_symbol_visibility: 'hidden', pic: true)
lib_objects += toda_internal.extract_all_objects(recursive: false)

version_script = meson.current_source_dir() / 'toda.map'
libtoda = library('toda', objects: lib_objects, dependencies: lib_deps,
  link_args: cc.get_supported_link_arguments('-Wl,--version-script=' + version_script),
  link_depends: version_script,
  version: meson.project_version(), soversion: '1', install: not wheel)

toda_dep = declare_dependency(link_with: libtoda, include_directories: public_include,
  dependencies: math_dep)
meson.override_dependency('toda', toda_dep)
