sim_rig = declare_dependency(
  link_with: static_library('sim-rig', 'rig.c', dependencies: [support, sim]),
  dependencies: sim,
)

foreach name : ['wires', 'circuit', 'glass', 'mono-oled', 'gray-color-oled', 'stv8105', 'ste2007', 'oled128', 'stled524', 'st75161']
  unit_tests += [['sim', name, files('test-@0@.c'.format(name)), sim_rig]]
endforeach
foreach name : ['mono-lcd', 'max7219', 'tft']
  unit_tests += [['sim', name, files('test-@0@.c'.format(name)), sim_rig]]
endforeach
unit_tests += [['sim', 'screen', files('test-screen.c'), sim]]
unit_tests += [['sim', 'epaper', files('test-epaper.c'), sim_rig]]
