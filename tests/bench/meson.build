# Built on request, for this processor alone.
foreach name : ['machine', 'steep-waves']
  executable(
    name,
    name.underscorify() + '.c',
    c_args: cc.get_supported_arguments('-march=native'),
    include_directories: core_headers,
    dependencies: libm,
    build_by_default: false,
  )
endforeach
