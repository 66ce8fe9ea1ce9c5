foreach kind : ['flux', 'limiter', 'monitor', 'remap', 'source', 'field', 'output']
  test_modules += shared_module(
    'broken-' + kind,
    kind + '.c',
    kwargs: test_module_options,
  )
endforeach
