lib_sources += files('exponential.c', 'host.c', 'jobs.c', 'memory.c', 'sized.c', 'status.c', 'threads.c', 'version.c',
  'warnings.c')
dl_dep = cc.find_library('dl', required: false)
lib_deps += dl_dep
