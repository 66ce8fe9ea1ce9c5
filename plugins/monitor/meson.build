plugins += [
  {'name': 'arclength', 'sources': files('arclength.c')},
  {'name': 'formula', 'sources': files('formula.c')},
  {'name': 'hessian', 'sources': files('hessian.c')},
]
