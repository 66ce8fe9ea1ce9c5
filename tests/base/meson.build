suites += {'base': files(
  'test_sum.c',
)}
