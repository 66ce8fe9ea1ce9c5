core_sources += files(
  'generate.c',
  'geometry.c',
  'mesh.c',
  'numbering.c',
  'part.c',
  'topology.c',
  'halo.c',
  'locate.c',
)
