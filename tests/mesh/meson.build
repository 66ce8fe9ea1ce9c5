suites += {'mesh': files(
  'test_gmsh.c',
  'test_grid.c',
  'test_halo.c',
  'test_mover.c',
  'test_locate.c',
  'test_refine.c',
)}
