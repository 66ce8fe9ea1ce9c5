plugins += [
  {'name': 'lax-friedrichs', 'sources': files('lax_friedrichs.c')},
]
