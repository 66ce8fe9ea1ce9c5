suites += {'mpi': files('test_mpi.c')}
