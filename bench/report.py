# SPDX-License-Identifier: MIT
"""Runs the sections of the benchmark and prints their Markdown. Started by bench/run."""

import argparse
import os
import platform
import re
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from arm import arm
from common import ROOT, Folders
from quality import quality
from speed import GRAY, conversion, processes

PAGE = ROOT / "docs" / "performance.md"
START, END = "<!-- bench/run --write: start -->\n", "<!-- bench/run --write: end -->\n"
PACKAGES = ["libyuv-dev", "python3-pil", "python3-luma.oled", "imagemagick", "libvips-tools"]

Section = Callable[[Folders], str]


def output_of(*command: str) -> str:
    return subprocess.check_output(command, text=True, env=os.environ | {"LC_ALL": "C"})


def machine(folders: Folders) -> str:
    processor = output_of("lscpu")
    model = re.search(r"Model name: *(.*)", processor)
    cores = f"{os.cpu_count()} {'virtual ' if 'hypervisor' in processor else ''}cores"
    versions = output_of("dpkg-query", "-W", "-f", "${Package} ${source:Upstream-Version}\n",
                         *PACKAGES)
    return (f"Measured on {model[1] if model else platform.machine()} with {cores} "
            f"and the `{GRAY.run(folders, 'dispctl', 1)[0]}` kernels, built by\n"
            f"`{output_of('cc', '--version').splitlines()[0]}`. The peers:\n"
            f"{', '.join(versions.splitlines())}.\n")


def program_section(path: str, _folders: Folders) -> str:
    return output_of(path)


def all_sections(build: Path) -> dict[str, Section]:
    sections: dict[str, Section] = {
        section.__name__: section for section in (machine, conversion, processes, quality, arm)
    }
    for path in filter(None, (build / "bench" / "sections").read_text().splitlines()):
        sections[Path(path).name.removeprefix("bench-")] = partial(program_section, path)
    return sections


def write_page(results: str) -> None:
    page = PAGE.read_text()
    PAGE.write_text(page[:page.index(START)] + START + results + page[page.index(END):])


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", usage="%(prog)s [--write | SECTION...]")
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="run only these")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    arguments = parser.parse_intermixed_args()
    sections = all_sections(arguments.build)
    if arguments.write and arguments.sections:
        parser.error("--write needs every section, so name none")
    for name in arguments.sections:
        if name not in sections:
            parser.error(f"'{name}' is not one of: {', '.join(sections)}")

    results = "\n"
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.sections or sections:
            text = sections[name](Folders(arguments.build, Path(scratch)))
            print(text, flush=True)
            results += text + "\n"
    if arguments.write:
        write_page(results)


if __name__ == "__main__":
    main()
