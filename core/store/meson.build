core_dependencies += [dependency('netcdf', language: 'c'), dependency('libcjson')]

core_sources += files(
)
