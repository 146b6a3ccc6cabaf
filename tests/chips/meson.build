unit_tests += [['chips', 'tables', files('test-tables.c'), chips]]
