sim = declare_dependency(dependencies: [bus, image])
