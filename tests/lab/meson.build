# Each is skipped without the published data. Malpasset takes far too long for a test.
python = find_program('python3', required: false)
if python.found()
  foreach name, suite : {'cadam': 'lab', 'synolakis': 'lab', 'monai': ['lab', 'slow']}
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
      suite: suite,
      depends: plugin_modules,
      timeout: 600,
    )
  endforeach
endif
