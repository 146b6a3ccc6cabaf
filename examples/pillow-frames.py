#!/usr/bin/python3
"""Draw frames with Pillow, and send them to any panel: here, a ball that bounces.

Usage: pillow-frames.py FRAMES PANEL-OPTION...   as in: pillow-frames.py 300 --panel desk

dispctl converts each frame, and sends only what has changed. While this runs, other commands can
dim the panel or lay a notice over it.
"""

import json
import subprocess
import sys

from PIL import Image, ImageDraw

FPS = 30


def bounce(distance: int, room: int) -> int:
    return room - abs(room - distance % (2 * room))


def draw(size: tuple[int, int], frame: int) -> Image.Image:
    image = Image.new("RGB", size)
    side = min(size) // 4
    x, y = (bounce(2 * frame, length - side - 1) for length in size)
    ImageDraw.Draw(image).ellipse((x, y, x + side, y + side), fill="white")
    return image


def main() -> int:
    if len(sys.argv) < 2 or not sys.argv[1].isdecimal():
        sys.exit(__doc__)
    frames, panel = int(sys.argv[1]), sys.argv[2:]
    asked = subprocess.run(["dispctl", "status", "--json", *panel], stdout=subprocess.PIPE)
    if asked.returncode:
        return asked.returncode
    status = json.loads(asked.stdout)
    width, height = status["width"], status["height"]

    # With --pace all, dispctl takes frames at --fps, and the pipe makes this script wait for it.
    command = ["dispctl", "mirror", "--source=-", f"--source-size={width}x{height}",
               "--source-format=rgb24", "--pace=all", f"--fps={FPS}", *panel]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as mirror:
        assert mirror.stdin
        try:
            for frame in range(frames):
                mirror.stdin.write(draw((width, height), frame).tobytes())
        except BrokenPipeError:
            pass  # dispctl has said why it ended
        mirror.communicate()
    return mirror.returncode


if __name__ == "__main__":
    sys.exit(main())
