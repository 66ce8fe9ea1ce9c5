core_dependencies += [
  dependency('libcjson'),
  dependency('libcrypto'),
  dependency('netcdf', language: 'c'),
  dependency('zlib'),
]

core_sources += files(
  'contents.c',
  'file.c',
  'folder.c',
  'gauges.c',
  'journal.c',
  'listing.c',
  'maxima.c',
  'provenance.c',
  'recorder.c',
  'restore.c',
  'route.c',
  'outputs.c',
  'reference.c',
  'report.c',
  'results.c',
  'sample.c',
  'series.c',
  'snapshot.c',
  'summary.c',
  'write.c',
)
