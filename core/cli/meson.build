cli_sources = files(
  'arguments.c',
  'cases.c',
  'check.c',
  'help.c',
  'job.c',
  'launch.c',
  'main.c',
  'progress.c',
  'run.c',
  'sample.c',
  'signals.c',
  'plot.c',
)
