lib_sources += files('arrays.c', 'chain.c', 'compare.c', 'convolution.c', 'couplings.c',
  'evaluate.c', 'life.c', 'potential.c')
foreach name : ['bonds', 'builder', 'drives', 'forces', 'jumps', 'names', 'pairs', 'terms']
  lib_sources += files('terms' / name + '.c')
endforeach
