suites += {'boundaries': files('test_boundaries.c')}
suites += {'cases': files('test_exact.c', 'test_orders.c')}
slow_suites += 'cases'
