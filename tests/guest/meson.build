test_programs += {'quota': files('test_quota.c')}

# Sanitizers reserve terabytes of address space, and start threads of their own.
if get_option('b_sanitize') != 'none' or meson.is_cross_build() or host_machine.system() != 'linux'
  subdir_done()
endif
test_programs += {'guest': files('test_guest.c')}

guest_python = find_program('python3', required: false)
if guest_python.found()
  host = executable('host', 'host.c', dependencies: [toda_dep, dependency('threads'), dl_dep])
  test('hosts', guest_python, args: ['-B', '-m', 'unittest', 'test_hosts'],
    workdir: meson.current_source_dir(), depends: host, timeout: 300,
    env: {'TODA_HOST': host.full_path(), 'TODA_LAPACK': have_lapack.to_string(),
          'TODA_GLIBC': cc.has_header_symbol('features.h', '__GLIBC__').to_string()})
endif
