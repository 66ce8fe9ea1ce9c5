plugins += [
  {'name': 'bounds', 'sources': files('bounds.c')},
  {'name': 'positivity', 'sources': files('positivity.c')},
  {'name': 'tvb', 'sources': files('tvb.c')},
]
