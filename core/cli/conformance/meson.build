cli_sources += files(
  'field.c',
  'flux.c',
  'globals.c',
  'limiter.c',
  'monitor.c',
  'output.c',
  'remap.c',
  'report.c',
  'scene.c',
  'shared.c',
  'source.c',
  'water.c',
)

configure_file(
  output: 'build_options.h',
  configuration: {'RIPA_COUNTS_COVERAGE': get_option('b_coverage').to_int()},
)
