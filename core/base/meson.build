core_sources += files(
  'forks.c',
  'memory.c',
  'note.c',
  'ranks.c',
  'sum.c',
  'table.c',
  'table_cells.c',
  'table_columns.c',
  'table_shape.c',
  'text.c',
  'text_file.c',
  'threads.c',
)
