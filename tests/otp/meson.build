unit_tests += [['otp', 'burn', files('test-burn.c'), [rig, otp, jansson]]]
