suites += {'base': files(
  'test_ranks.c',
  'test_sum.c',
  'test_table.c',
)}
