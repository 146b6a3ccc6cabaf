unit_tests += [['chips', 'tables', files('test-tables.c'), chips]]
unit_tests += [['chips', 'daisy-chain', files('test-daisy-chain.c'), rig]]
unit_tests += [['chips', 'changes', files('test-changes.c'), chips]]
unit_tests += [['chips', 'epaper-updates', files('test-epaper.c'), rig]]
