suites += {'field': files(
  'rig.c',
  'test_grid.c',
  'test_raster.c',
  'test_sites.c',
  'test_table.c',
)}
