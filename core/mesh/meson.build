core_sources += files(
  'halo.c',
  'locate.c',
)
