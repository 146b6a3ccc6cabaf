"""Stands in for dispctl in the docs' examples, and runs each command on the simulator.

A command that names no chip or module passes if any chip takes it. A command that stays is ended
once it is running. Each outcome goes to results.jsonl.
"""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

STAYS = {"mirror", "scroll", "effect", "serve", "play", "--hold", "--follow"}
STAND_INS = {"--device": (r"/dev/.*", "sim"), "--source": (r"/dev/.*|drm", "screen")}


def on_the_simulator(words):
    for option, word in zip(["", *words], words):
        pattern, stand_in = STAND_INS.get(option, ("", ""))
        yield stand_in if re.fullmatch(pattern, word) else word


def handles_sigterm(pid):
    masks = re.findall(r"Sig(?:Blk|Cgt):\s*(\w+)", Path(f"/proc/{pid}/status").read_text())
    return any(int(mask, 16) >> (signal.SIGTERM - 1) & 1 for mask in masks)


def run(words, chip):
    panel = words[words.index("--panel") + 1] if "--panel" in words else "example"
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "dispctl", "dispctl.conf")
        config.parent.mkdir()
        config.write_text(f"[panel {panel}]\ndevice = sim\nsource = screen\nstate-dir = state\n"
                          + (f"chip = {chip}\n" if chip else ""))
        process = subprocess.Popen([os.environ["EXAMPLE_PROGRAM"], *words], stderr=subprocess.PIPE,
                                   env={**os.environ, "XDG_CONFIG_HOME": folder}, text=True)
        while True:
            try:
                errors = process.communicate(timeout=0.2)[1]
                return process.returncode, errors
            except subprocess.TimeoutExpired:
                if STAYS & set(words) and handles_sigterm(process.pid):
                    process.terminate()


def main():
    words = list(on_the_simulator(sys.argv[1:]))
    named = {"--chip", "--module"} & {word.split("=")[0] for word in words}
    failures = []
    for chip in [None] if named else os.environ["EXAMPLE_CHIPS"].split():
        status, errors = run(words, chip)
        if not status:
            break
        failures.append(errors)
    with open("results.jsonl", "a") as results:
        print(json.dumps([status, " ".join(words), failures[:3]]), file=results)
    return status


if __name__ == "__main__":
    sys.exit(main())
