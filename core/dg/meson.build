core_sources += files(
  'faces.c',
  'projection.c',
  'residual.c',
  'basis.c',
  'quadrature.c',
)
