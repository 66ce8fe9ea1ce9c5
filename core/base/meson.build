core_sources += files(
  'memory.c',
  'note.c',
  'ranks.c',
  'sum.c',
  'threads.c',
)
