unit_tests += [['base', 'base', files('test-base.c'), base]]
