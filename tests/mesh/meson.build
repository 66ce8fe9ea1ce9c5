suites += {'mesh': files(
  'test_halo.c',
)}
