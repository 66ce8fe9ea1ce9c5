# Each folder adds to this list: {'name': ..., 'sources': files(...), 'dependencies': [...]}.
plugins = []

subdir('flux')
subdir('limiter')
subdir('monitor')
subdir('remap')
subdir('source')
subdir('field')
subdir('output')

plugin_modules = []
foreach plugin : plugins
  plugin_modules += shared_module(
    plugin['name'],
    plugin['sources'],
    name_prefix: '',
    include_directories: public_headers,
    dependencies: [libm, plugin.get('dependencies', [])],
    gnu_symbol_visibility: 'hidden',
  )
endforeach
