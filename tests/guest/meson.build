# Sanitizers reserve terabytes of address space, and start threads of their own.
if get_option('b_sanitize') == 'none' and not meson.is_cross_build() and host_machine.system() == 'linux'
  test_programs += {'guest': files('test_guest.c')}
endif
