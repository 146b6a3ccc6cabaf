# SPDX-License-Identifier: MIT
"""Counts the instructions of conversion on ARM, under qemu-user, which gives no timing."""

import os
import shutil
import subprocess
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from common import ROOT, Folders, Job, table
from speed import COLOR_PANEL, COLOR_RAW, GRAY, MONO, SCREEN, TFT, TFT_SCREEN, TFT_SWAP

ARCHITECTURES = {"aarch64": "AArch64", "arm": "32-bit"}
LEVELS = {"c": "C", "neon": "NEON"}
STRIP = replace(SCREEN, size=(1920, 192))
JOBS = {
    "320×480 RGB565 to a TFT": TFT_SWAP,
    "320×480 XRGB to a TFT, ordered": TFT,
    "1920×192 of a screen to a 480×270 TFT": replace(TFT_SCREEN, size=STRIP.size),
    "1366×192 to the same": replace(TFT_SCREEN, size=(1366, 192)),
    "128×128 to oled128, ordered, raw tone": COLOR_RAW,
    "The same, panel tone": COLOR_PANEL,
    "160×160 RGB to mono, Floyd-Steinberg": MONO,
    "256×64 grey to 4 bits, ordered": GRAY,
    "1920×192 of a screen to ST75161": STRIP,
    "The same from RGB565": replace(STRIP, pixels="rgb565"),
}


def count_logged(log: Iterable[bytes]) -> int:
    """qemu lists a block's instructions just before it first runs, and logs every run of it."""
    sizes: dict[bytes, int] = {}
    listed = total = 0
    for line in log:
        if line.startswith(b"0x"):
            listed += 1
        elif line.startswith(b"Trace"):
            if listed:
                sizes[line], listed = listed, 0
            total += sizes[line]
    return total


def instructions(command: list[str], level: str, source: Path) -> int:
    log = source.with_name("qemu.log")
    settings = {"QEMU_LOG": "in_asm,exec,nochain", "QEMU_LOG_FILENAME": str(log)}
    with source.open("rb") as pixels:
        subprocess.run(command, stdin=pixels, stdout=subprocess.DEVNULL, check=True,
                       env=os.environ | settings | {"DISPCTL_SIMD": level})
    with log.open("rb") as lines:
        return count_logged(lines)


def per_pixel(folders: Folders, architecture: str, level: str, job: Job) -> float:
    """The difference between one call and none leaves out the start-up."""
    source = folders.scratch / "pixels"
    source.write_bytes(job.input())
    program = [f"qemu-{architecture}", str(folders.scratch / architecture)]
    none, one = (instructions(program + job.arguments("dispctl", calls), level, source)
                 for calls in (0, 1))
    return (one - none) / (job.size[0] * job.size[1])


def arm(folders: Folders) -> str:
    if not shutil.which("arm-linux-gnueabihf-gcc") or not shutil.which("qemu-arm"):
        return "No ARM instruction counts: they need the cross compilers and qemu-user.\n"
    for architecture in ARCHITECTURES:
        subprocess.run([ROOT / "tests" / "cross" / "build", architecture,
                        folders.scratch / architecture, ROOT / "bench" / "convert.c"], check=True)
    columns = [(architecture, level) for architecture in ARCHITECTURES for level in LEVELS]
    header = [f"{ARCHITECTURES[architecture]} {LEVELS[level]}" for architecture, level in columns]
    rows = [[work] + [f"{per_pixel(folders, *column, job):.1f}" for column in columns]
            for work, job in JOBS.items()]
    return table("ARM instructions for each source pixel (counts, not times)",
                 ["Work", *header], rows)
