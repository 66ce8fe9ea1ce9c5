suites += {'solver': files(
  'test_balance.c',
  'test_open_boundary.c',
  'test_properties.c',
  'test_ranks.c',
)}
