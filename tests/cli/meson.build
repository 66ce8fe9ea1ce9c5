suites += {'mpi': files('test_mpi.c')}
suites += {'usage': files('test_usage.c')}
