# SPDX-License-Identifier: MIT
"""The peer of `dispctl convert --chip oled128`: shows a picture with luma.oled, on no bus."""

import sys

from luma.core.interface.serial import noop
from luma.oled.device import ssd1351
from PIL import Image, ImageOps

device = ssd1351(noop())
device.display(ImageOps.pad(Image.open(sys.argv[1]).convert("RGB"), device.size, Image.BOX))
