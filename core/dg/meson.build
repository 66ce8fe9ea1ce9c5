core_sources += files(
  'points.c',
  'faces.c',
  'projection.c',
  'residual.c',
  'traces.c',
  'basis.c',
  'quadrature.c',
)
