project('consumer', 'c')

toda = dependency('toda', version: '>=1.0', fallback: 'libtoda',
  default_options: ['lapack=disabled'])
executable('consumer', 'main.c', dependencies: toda)
