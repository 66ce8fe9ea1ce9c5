suites += {'store': files(
  'test_folder.c',
  'test_gauges.c',
  'test_resume.c',
  'test_run.c',
  'test_sample.c',
  'test_study.c',
)}

subdir('plugins')
