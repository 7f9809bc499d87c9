command_sources += files('hdf5_files.c', 'info.c', 'json.c', 'metadata.c', 'record.c', 'sidecar.c')

# The command loads HDF5 only when it needs it, so it must know which file a linker would choose.
hdf5_option = get_option('hdf5').disable_auto_if(wheel).require(meson.can_run_host_binaries(),
  error_message: 'finding the HDF5 library takes a test program, which cannot run here')
hdf5_dep = dependency('hdf5', version: '>=1.10', method: 'pkg-config', include_type: 'system',
  required: hdf5_option)
hdf5_library = ''
if hdf5_dep.found()
  hdf5_probe = cc.run('''
    #define _GNU_SOURCE
    #include <dlfcn.h>
    #include <hdf5.h>
    #include <stdio.h>
    int main(void)
    {
        Dl_info found;
        if (H5open() < 0 || !dladdr(dlsym(RTLD_NEXT, "H5open"), &found))
            return 1;
        return puts(found.dli_fname) < 0;
    }''', dependencies: [hdf5_dep, cc.find_library('dl', required: false)], name: 'shared HDF5')
  if hdf5_probe.compiled() and hdf5_probe.returncode() == 0
    hdf5_library = hdf5_probe.stdout().strip()
  elif hdf5_option.enabled()
    error('HDF5 must be a shared library that the loader finds; see LD_LIBRARY_PATH')
  endif
endif

have_hdf5 = hdf5_library != ''
if have_hdf5
  command_sources += files('hdf5_datasets.c', 'hdf5_input.c', 'hdf5_library.c', 'hdf5_table.c')
  command_args += '-DTODA_HDF5_LIBRARY="@0@"'.format(hdf5_library)
  command_deps += hdf5_dep.partial_dependency(compile_args: true, includes: true)
endif
