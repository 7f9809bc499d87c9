# Programs that use the library nearly all use <math.h> too, so -lm is public.
import('pkgconfig').generate(libtoda,
  name: 'toda',
  description: 'Integrators and exact references for the Toda lattice and other FPUT chains',
  libraries: math_dep)

# Written from templates, because Meson's cmake module needs CMake at build time.
cmake_values = {
  'VERSION': meson.project_version(),
  'LIBDIR': get_option('prefix') / get_option('libdir'),
  'INCLUDEDIR': get_option('prefix') / get_option('includedir'),
  'LIBRARY_KIND': get_option('default_library'),
}
foreach name : ['toda-config.cmake', 'toda-config-version.cmake']
  configure_file(input: name + '.in', output: name, configuration: cmake_values,
    install_dir: get_option('libdir') / 'cmake/toda')
endforeach
