public_headers = include_directories('include')
core_headers = include_directories('.', 'include')

core_sources = []
core_dependencies = [libm, dependency('openmp'), dependency('threads')]

subdir('base')
subdir('mesh')
subdir('dg')
subdir('registry')
subdir('solver')
subdir('store')
subdir('case')

core_library = static_library(
  'ripa-core',
  core_sources,
  include_directories: core_headers,
  dependencies: core_dependencies,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
core = declare_dependency(
  link_with: core_library,
  include_directories: core_headers,
  dependencies: core_dependencies,
)

manifest_tool = executable(
  'ripa-manifest',
  files('base/memory.c', 'base/text.c', 'base/text_file.c', 'cli/manifest_tool.c'),
  objects: core_library.extract_objects(loader_sources),
  include_directories: core_headers,
  dependencies: loader_dependencies,
)

install_subdir('include/ripa', install_dir: get_option('includedir'))

subdir('cli')
