"""`mirror` and `text --follow` move the start line for a picture that scrolls."""

import random
import subprocess
import threading

import pytest
from PIL import Image

TFT = "--module", "st7789-240x240", "--device", "sim"
SIDE, LINES = 240, 20
SCROLL_START, WRITE_RAM = "cmd 37", "cmd 2c"


def bytes_of_each_scroll(trace):
    """A frame that scrolls starts by setting the start line."""
    counts = []
    for line in trace:
        if line == SCROLL_START:
            counts.append(0)
        if counts and line.startswith(("cmd", "data")):
            counts[-1] += len(line.split()) - 1
    return counts


def console(frames, pitch):
    """Lines of noise in a console's grey, which RGB565 has to dither."""
    height = SIDE + frames * pitch
    roll = Image.frombytes("1", (SIDE, height), random.Random(1).randbytes(SIDE // 8 * height))
    roll = roll.convert("L").point(lambda value: value and 0xaa).convert("RGB")
    return [roll.crop((0, n * pitch, SIDE, n * pitch + SIDE)).tobytes() for n in range(frames)]


@pytest.mark.parametrize("rotate, pitch, dither", [
    (0, 16, "ordered"), (180, 16, "ordered"), (0, 13, "none")])
def test_mirror_sends_only_the_new_line(dispctl, rotate, pitch, dither):
    def mirror(frames):
        (dispctl.folder / "frames").write_bytes(b"".join(frames))
        shown = dispctl.snapshot("mirror", *TFT, "--source", "frames", "--source-size", "240x240",
                                 "--fps", 1000, "--rotate", rotate, "--dither", dither,
                                 "--trace", "trace.txt")
        return shown.tobytes(), (dispctl.folder / "trace.txt").read_text().splitlines()

    frames = console(LINES + 1, pitch)
    shown, trace = mirror(frames)
    counts = bytes_of_each_scroll(trace)
    assert len(counts) == LINES
    assert max(counts) <= 1.3 * SIDE * pitch * 2
    dispctl("init", *TFT)
    assert shown == mirror(frames[-1:])[0]


@pytest.mark.parametrize("font, pitch", [("builtin", 16), ("DejaVu Sans Mono", 13)])
def test_a_log_sends_only_the_new_line(dispctl, font, pitch):
    command = "text", "--follow", *TFT, "--font", font, "--font-size", pitch
    command += "--color", "#e93"
    lines = [f"{n} {n ** 9 % 10 ** 12:x} ok\n".encode() for n in range(2 * LINES)]
    process = dispctl.start(*command, "--trace", "-", "--snapshot", "log.png", "--quiet",
                            stdin=subprocess.PIPE)
    limit = threading.Timer(60, process.kill)
    trace = []

    def feed(text, awaited):
        process.stdin.write(text)
        process.stdin.flush()
        for line in process.stdout:
            trace.append(line.decode().strip())
            if trace[-1] == awaited:
                break

    limit.start()
    feed(b"".join(lines[:LINES]), WRITE_RAM)
    for line in lines[LINES:]:
        feed(line, SCROLL_START)
    process.stdin.close()
    trace += process.stdout.read().decode().splitlines()
    limit.cancel()
    assert (process.wait(), process.stderr.read()) == (0, b"")
    counts = bytes_of_each_scroll(trace)
    assert len(counts) == LINES
    assert max(counts) <= 1.3 * SIDE * pitch * 2
    dispctl("init", *TFT)
    assert (Image.open(dispctl.folder / "log.png").convert("RGB").tobytes() ==
            dispctl.snapshot(*command, input=b"".join(lines)).tobytes())
