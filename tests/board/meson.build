# vboard.c is a kernel module, which kernel.py builds.
executable('judge', 'judge.c', dependencies: [sim, bus])
