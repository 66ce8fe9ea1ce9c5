core_sources += files(
  'basis.c',
  'quadrature.c',
)
