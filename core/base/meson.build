core_sources += files(
  'forks.c',
  'memory.c',
  'note.c',
  'ranks.c',
  'sum.c',
  'text.c',
  'text_file.c',
  'threads.c',
)
