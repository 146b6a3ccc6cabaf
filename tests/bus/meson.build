unit_tests += [['bus', 'framing', files('test-framing.c'), bus]]
