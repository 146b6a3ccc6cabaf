unit_tests += [['bus', 'framing', files('test-framing.c'), bus]]
unit_tests += [['bus', 'dimmer', files('test-dimmer.c'), bus]]
