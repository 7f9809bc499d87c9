foreach name : ['forward', 'exact', 'properties', 'hard', 'long', 'calls']
  test_programs += {'scattering-' + name: files('test_' + name + '.c', 'reference.c')}
endforeach
