mirror = declare_dependency(dependencies: panel)
