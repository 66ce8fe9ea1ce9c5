suites += {'base': files(
  'test_sum.c',
  'test_table.c',
)}
