suites += {'cases': files(
  'test_boundaries.c',
  'test_exact.c',
  'test_orders.c',
)}
