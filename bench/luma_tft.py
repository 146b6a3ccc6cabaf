# SPDX-License-Identifier: MIT
"""The peer of `dispctl write-image` and `text` on a 240x320 TFT: luma.lcd, on no bus."""

import sys

from luma.core.interface.serial import noop
from luma.core.render import canvas
from luma.lcd.device import st7789
from PIL import Image, ImageFont, ImageOps

device = st7789(noop(), width=240, height=320, gpio=noop())
if sys.argv[1] == "write-image":
    device.display(ImageOps.pad(Image.open(sys.argv[2]).convert("RGB"), device.size, Image.BOX))
else:
    with canvas(device) as draw:
        draw.text((0, 0), sys.argv[2], font=ImageFont.truetype(sys.argv[3], 32))
