/* SPDX-License-Identifier: MIT */
/* Every chip, in the order that users see. CHIP(name) stands for `struct chip name_chip`. */
CHIP(stv8105)
CHIP(ste2007)
CHIP(oled128)
CHIP(stled524)
CHIP(st75161)
CHIP(st7565)
CHIP(st7567)
CHIP(uc1701)
CHIP(pcd8544)
CHIP(max7219)
