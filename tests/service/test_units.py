"""The files for systemd and udev, judged by systemd's own tools."""

import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from PIL import Image

UNITS = ["dispctl-mirror@.service", "dispctl-splash@.service"]


def tool(*command):
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout + result.stderr


@pytest.fixture
def installed(dispctl):
    """Where each file would be installed, and what it would be a copy of."""
    plan = json.loads((dispctl.build / "meson-info" / "intro-installed.json").read_text())
    if not any(name.endswith(UNITS[0]) for name in plan):
        pytest.skip("built with -Dsystemd=false")
    return {Path(source): Path(target) for source, target in plan.items()}


def runnable(dispctl, installed, unit):
    """A copy of the unit that names the built program in place of the installed one."""
    text = (dispctl.build / "systemd" / unit).read_text()
    assert f'ExecStart="{installed[dispctl.program]}" ' in text
    copy = dispctl.folder / unit
    copy.write_text(text.replace(str(installed[dispctl.program]), str(dispctl.program)))
    return copy


@pytest.mark.parametrize("unit, drop_in", [(UNITS[0], False), (UNITS[0], True), (UNITS[1], False)])
def test_units_verify_and_are_well_confined(dispctl, installed, unit, drop_in):
    path = runnable(dispctl, installed, unit)
    if drop_in:
        folder = dispctl.folder / f"{unit}.d"
        folder.mkdir()
        (folder / "drm.conf").write_text((dispctl.root / "systemd" / "drm.conf").read_text())
    assert tool("systemd-analyze", "verify", "--man=no", path) == ""
    report = tool("systemd-analyze", "security", "--offline=true", path)
    assert float(re.search(r"Overall exposure level .*: ([\d.]+)", report)[1]) <= 2.0
    assert ("char-drm" in report) == drop_in


@pytest.mark.parametrize("unit", UNITS)
def test_each_units_command_line_works(dispctl, installed, unit):
    line = re.search("ExecStart=(.*)", runnable(dispctl, installed, unit).read_text())[1]
    for old, new in ("/etc/dispctl.conf", "conf"), ("%i", "desk"), ("${PICTURE}", "red.png"):
        line = line.replace(old, new)
    (dispctl.folder / "conf").write_text(
        "[panel desk]\nchip = oled128\ndevice = sim\nstate-dir = state\n"
        "source = -\nsource-size = 1x1\n")
    Image.new("RGB", (1, 1), "red").save(dispctl.folder / "red.png")
    shown = dispctl.snapshot(*shlex.split(line)[1:], input=b"\xff\0\0")
    assert shown.getpixel((64, 64)) == (255, 0, 0)


def test_files_go_where_systemd_and_udev_look(dispctl, installed):
    prefix = installed[dispctl.program].parent.parent
    targets = {str(target.relative_to(prefix)) for source, target in installed.items()
               if source.parent.name == "systemd"}
    assert targets == {*(f"lib/systemd/system/{unit}" for unit in UNITS),
                       "lib/udev/rules.d/60-dispctl.rules", "lib/sysusers.d/dispctl.conf",
                       "lib/tmpfiles.d/dispctl.conf", "share/dispctl/drm.conf"}
    rules = (dispctl.build / "systemd" / "60-dispctl.rules").read_text()
    assert f"'{prefix}/lib/tmpfiles.d/dispctl.conf'" in rules


@pytest.mark.parametrize("group, taken", [(0, True), (1, False)])
def test_the_udev_rule_takes_only_a_node_that_no_other_rule_gave_away(dispctl, group, taken):
    rules = (dispctl.root / "systemd" / "60-dispctl.rules.in").read_text()
    assert not re.search("^[^#]*(GROUP|OWNER|MODE):?=", rules, re.MULTILINE)
    if os.geteuid():
        pytest.skip("only root can give a file to any group")
    node = dispctl.folder / "spidev0.0"
    node.touch(0o600)
    os.chown(node, 0, group)
    command = re.search(r'RUN\+="(.*devnode.*)"', rules)[1].replace("dispctl", "2")
    tool(*(word.replace("$devnode", str(node)) for word in command.split()))
    status = node.stat()
    assert (status.st_gid, status.st_mode & 0o777) == ((2, 0o660) if taken else (1, 0o600))


@pytest.mark.parametrize("subsystem, files", [
    ("backlight", ["brightness", "bl_power"]), ("pwm", ["export"]),
    ("pwm", ["export", "pwm1/period", "pwm1/duty_cycle", "pwm1/enable"])])
def test_the_udev_rule_gives_a_dimmers_files_and_no_others(dispctl, subsystem, files):
    if os.geteuid():
        pytest.skip("only root can give a file to any group")
    rules = re.sub(r"\\\n\s*", "", (dispctl.root / "systemd" / "60-dispctl.rules.in").read_text())
    command = re.search(rf'SUBSYSTEM=="{subsystem}".*RUN\+="(.*)"', rules)[1]
    device = dispctl.folder / "device"
    for name in [*files, "uevent"]:
        (device / name).parent.mkdir(parents=True, exist_ok=True)
        (device / name).touch(0o644)
    tool(*shlex.split(command.replace("dispctl", "2").replace("/sys$devpath", str(device))))
    assert {path for path in device.rglob("*") if path.stat().st_gid == 2
            and path.stat().st_mode & 0o020} == {device / name for name in files}
