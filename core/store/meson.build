core_dependencies += [
  dependency('libcjson'),
  dependency('libcrypto'),
  dependency('netcdf', language: 'c'),
  dependency('zlib'),
]

core_sources += files(
  'file.c',
  'folder.c',
  'listing.c',
  'sample.c',
  'snapshot.c',
)
