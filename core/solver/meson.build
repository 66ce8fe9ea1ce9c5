core_sources += files(
  'motion.c',
)
