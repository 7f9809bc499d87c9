foreach name : ['forward', 'exact', 'properties', 'hard', 'long', 'calls', 'survey', 'extremes',
                'kernels']
  test_programs += {'scattering-' + name: files('test_' + name + '.c', 'families.c', 'reference.c')}
endforeach
