# Libraries that only tests load.
test_module_options = {
  'name_prefix': '',
  'include_directories': public_headers,
  'dependencies': libm,
  'build_by_default': false,
}
subdir('broken')
subdir('libraries')

suites += {
  'registry': files('test_descriptor.c', 'test_loading.c', 'test_params.c', 'test_search.c'),
  'conformance': files('test_conformance.c', 'test_scaffold.c'),
}
slow_suites += 'conformance'
