plugins += [
]
