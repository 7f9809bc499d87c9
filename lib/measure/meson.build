lib_sources += files('gauge.c', 'names.c', 'reading.c', 'registry.c')
foreach folder, names : {
  'observables': ['energy', 'integrals', 'lax', 'spread'],
  'quantities': ['chaos', 'conserved', 'custom', 'defined', 'heat', 'integrable', 'modes', 'state'],
  'statistics': ['blocks', 'collect', 'flows', 'measurement', 'mixing', 'plan', 'spectrum',
    'stored', 'table', 'table_errors', 'table_stored', 'window'],
}
  foreach name : names
    lib_sources += files(folder / name + '.c')
  endforeach
endforeach
