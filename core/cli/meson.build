cli_sources = files(
  'arguments.c',
  'help.c',
  'launch.c',
  'main.c',
)
