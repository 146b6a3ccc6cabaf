#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""What a running mirror costs: processor time on a still screen, and memory over a long run.

The build copies this to BUILD/bench/bench-mirror. Elsewhere, give it the program's path.
"""

import os
import random
import re
import select
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

WIDTH, HEIGHT, HEADER_BYTES = 1920, 1080, 100
SETTLE_S, STILL_S, CHANGES = 3, 15, 8
FRAMES, WARM_FRAMES, BATCH = 1_000_000, 10_000, 1000

Row = tuple[str, str, str, bool | None]


@contextmanager
def mirror(program: Path, folder: Path, *options: str) -> Iterator["subprocess.Popen[bytes]"]:
    command = [str(program), "mirror", "--config", os.devnull, "--device", "sim", "--quiet",
               "--state-dir", tempfile.mkdtemp(dir=folder), *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL) as process:
        try:
            yield process
            if process.poll() is not None:
                sys.exit(f"{' '.join(command)} ended early")
        finally:
            process.kill()


def make_screen(folder: Path) -> Path:
    """A file of noise, laid out as Xvfb's is."""
    header = [HEADER_BYTES, 7, 2, 24, WIDTH, HEIGHT, 0, 0, 32, 0, 32, 32, 4 * WIDTH, 4,
              0xff0000, 0xff00, 0xff, 8, 0, 0, WIDTH, HEIGHT, 0, 0, 0]
    path = folder / "screen"
    path.write_bytes(struct.pack(">25I", *header) + random.randbytes(4 * WIDTH * HEIGHT))
    return path


def processor_s(pid: int) -> float:
    threads = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(path.read_text().split()[0]) for path in threads) / 1e9


def resident_mb(pid: int, key: str = "VmRSS") -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(rf"{key}:\s*(\d+)", status)[0]) * 1024 / 1e6


def still(program: Path, folder: Path, screen: Path) -> Iterator[Row]:
    with mirror(program, folder, "--chip", "oled128", "--source", str(screen)) as process:
        time.sleep(SETTLE_S)
        before = processor_s(process.pid)
        time.sleep(STILL_S)
        share = (processor_s(process.pid) - before) / STILL_S
        memory = resident_mb(process.pid, "VmHWM") - screen.stat().st_size / 1e6
    yield "A still 1080p screen", f"{share:.2%} of a core", "1%", share <= 0.01
    yield "Its memory, beyond the mapping", f"{memory:.1f} MB", "8 MB", memory <= 8


def delays(program: Path, folder: Path, screen: Path) -> Iterator[Row]:
    """From a change in the middle of a still screen to the first line of trace."""
    with mirror(program, folder, "--chip", "oled128", "--source", str(screen), "--fit", "none",
                "--trace", "-") as process, open(screen, "r+b", buffering=0) as file:
        assert process.stdout
        for name, rows in ("a letter", 8), ("one pixel", 1):
            waits_ms = []
            for change in range(CHANGES):
                while select.select([process.stdout], [], [], 1.5 + random.random() / 2)[0]:
                    if not os.read(process.stdout.fileno(), 1 << 20):
                        return
                start = time.monotonic()
                for y in range(HEIGHT // 2 + change, HEIGHT // 2 + change + rows):
                    file.seek(HEADER_BYTES + 4 * (y * WIDTH + WIDTH // 2 + 2 * rows + change))
                    file.write(b"\xff" * 4)
                if not select.select([process.stdout], [], [], STILL_S)[0]:
                    sys.exit(f"the mirror never sent {name}")
                waits_ms.append(1000 * (time.monotonic() - start))
            result = f"{statistics.median(waits_ms):.0f} ms; at worst {max(waits_ms):.0f} ms"
            yield f"Until it sends {name}", result, "", None


def long_run(program: Path, folder: Path) -> Iterator[Row]:
    batch = random.randbytes(BATCH * 8 * 8)
    marks = []
    with mirror(program, folder, "--chip", "st75161", "--source", "-", "--source-size", "8x8",
                "--source-format", "gray", "--fit", "none", "--fps", "1000000") as process:
        assert process.stdin
        for frames in WARM_FRAMES, FRAMES:
            for _ in range(frames // BATCH):
                process.stdin.write(batch)
            process.stdin.flush()
            time.sleep(1)
            marks.append((resident_mb(process.pid), len(os.listdir(f"/proc/{process.pid}/fd"))))
    (memory, files), (memory_after, files_after) = marks
    yield ("Memory, before and after a million frames", f"{memory:.2f} MB, {memory_after:.2f} MB",
           "flat, and 8 MB", memory_after <= min(memory * 1.01, 8))
    yield "Open files, likewise", f"{files}, {files_after}", "flat", files_after == files


def main() -> None:
    program = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent / "dispctl"
    verdicts = {True: "met", False: "**missed**", None: ""}
    random.seed(1)
    print("### A running mirror\n\n| Work | Result | Target | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        screen = make_screen(folder)
        for rows in (still(program, folder, screen), delays(program, folder, screen),
                     long_run(program, folder)):
            for work, result, target, met in rows:
                print(f"| {work} | {result} | {target} | {verdicts[met]} |", flush=True)


if __name__ == "__main__":
    main()
