install_subdir(meson.current_source_dir(), install_dir: get_option('includedir'),
  exclude_files: ['meson.build'])
