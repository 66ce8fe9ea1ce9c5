suites += {'schemes': files(
  'remap_rig.c',
  'test_fluxes.c',
  'test_remaps.c',
)}
