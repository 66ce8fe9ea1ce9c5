cli_sources = files(
  'arguments.c',
  'cases.c',
  'check.c',
  'help.c',
  'launch.c',
  'main.c',
)
