# Each is skipped without the published data. The 2D cases take too long for a test.
python = find_program('python3', required: false)
if python.found()
  foreach name : ['cadam', 'synolakis']
    test(
      'lab-' + name,
      python,
      args: [
        files('validate.py'),
        meson.project_source_root() / '..' / 'shared' / 'data' / 'lab',
        name,
        '--ripa',
        ripa,
      ],
      depends: plugin_modules,
      suite: 'slow',
      timeout: 600,
    )
  endforeach
endif
