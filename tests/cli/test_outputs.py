"""No output may destroy a file that the same command uses."""

import json

import pytest

SIM = ("--chip", "stv8105", "--device", "sim")
BURN = ("otp-burn", *SIM, "--vpp", "A", "--value", "brightness-a=1", "--value", "brightness-b=1",
        "--serial", "1", "--commit", "--yes")
CONFIG = "xdg/dispctl/dispctl.conf"
MODULES = "xdg/dispctl/my.module"


@pytest.mark.parametrize("arguments, victim", [
    (("clear", *SIM, "--trace", CONFIG), "the config file"),
    (("convert", "--chip", "stv8105", "a.png", "-o", CONFIG), "the config file"),
    (("text", "a", *SIM, "--font", "kept", "--trace", "link"), "the input"),
    (("clear", *SIM, "--chip", "mipi-dbi", "--init-file", "kept", "--trace", "link"), "the input"),
    (("mirror", *SIM, "--source", "kept", "--trace", "link"), "the input"),
    (("scroll", *SIM, "--image", "kept", "--trace", "link"), "the input"),
    (("clear", *SIM, "--module", "mine", "--trace", MODULES), "a file of modules"),
    ((*BURN, "--log", "kept", "--snapshot", "link"), "the log"),
    ((*BURN, "--log", "new", "--trace", "./new"), "the log"),
    (("clear", *SIM, "--trace", "new", "--snapshot", "xdg/../new"), "another output"),
    (("regdump", *SIM, "--ram", "kept", "--snapshot", "kept"), "another output"),
    (("write-image", "-", *SIM, "--snapshot", "input"), "the input"),
])
def test_an_output_is_refused(dispctl, arguments, victim):
    for name in "kept", "input":
        (dispctl.folder / name).write_text("{}\n")
    (dispctl.folder / MODULES).write_text("[module mine]\nchip = stv8105\n")
    (dispctl.folder / "link").symlink_to("kept")

    def files():
        return {path: path.read_bytes() for path in dispctl.folder.rglob("*") if path.is_file()}

    before = files()
    with open(dispctl.folder / "input") as stdin:
        process = dispctl.start(*arguments, stdin=stdin)
        error = process.communicate()[1].decode()
    assert process.returncode == 2 and f"would overwrite {victim}" in error
    assert files() == before


def test_a_configured_font_is_safe_from_a_command_that_draws_no_text(dispctl):
    (dispctl.folder / "kept.ttf").write_text("kept")
    (dispctl.folder / "c.conf").write_text("font = kept.ttf\nstate-dir = state\n")
    error = dispctl("clear", *SIM, "-c", "c.conf", "--trace", "kept.ttf", status=2).stderr
    assert "the font" in error and (dispctl.folder / "kept.ttf").read_text() == "kept"


def test_outputs_may_share_a_device(dispctl):
    dispctl("clear", *SIM, "--trace", "/dev/null", "--snapshot", "/dev/null")


@pytest.mark.parametrize("arguments", [
    "clear --snapshot - --trace -", "regdump --ram - --trace -", "regdump --ram - --snapshot -",
    "convert a.png -o - --snapshot -", "convert a.png -o - --json"])
def test_nothing_is_mixed_with_a_picture_on_standard_output(dispctl, arguments):
    assert "would be mixed" in dispctl(*arguments.split(), *SIM, status=2).stderr


def test_decode_puts_no_picture_inside_its_json(dispctl):
    result = dispctl.json("decode", "-", "--chip", "ste2007", "--snapshot", "-", input=b"cmd e2",
                          status=2)
    assert "would be mixed" in result["error"]


def test_json_follows_a_picture(dispctl):
    output = dispctl.start("clear", *SIM, "--snapshot", "-", "--json").communicate()[0]
    assert output.startswith(b"\x89PNG")
    assert json.loads(output.partition(b"IEND")[2][4:])["status"] == 0


@pytest.mark.parametrize("keys, arguments", [
    ("trace = -", "convert a.pbm -o - --format c"),
    ("trace = -\nsnapshot = -", "get invert"),
    ("trace = -\nsnapshot = -", "info"),
    ("source = frame.raw", "convert a.pbm -o frame.raw")])
def test_a_key_that_the_command_ignores_is_in_no_outputs_way(dispctl, keys, arguments):
    (dispctl.folder / "a.pbm").write_text("P1 2 1 0 1\n")
    (dispctl.folder / "c.conf").write_text(keys)
    dispctl(*arguments.split(), *SIM, "-c", "c.conf", "--state-dir", "state")


@pytest.mark.parametrize("command", [("regdump",), ("status",), ("send", "read 00")])
def test_a_snapshot_has_standard_output_to_itself(dispctl, command):
    panel = "--chip", "st75161", "--device", "sim", "--bus", "i2c"
    output = dispctl.start(*command, *panel, "--snapshot", "-").communicate()[0]
    assert output.startswith(b"\x89PNG") and output[-8:-4] == b"IEND"


@pytest.mark.parametrize("stays", [(), ("--for", "1ms")])
def test_a_report_that_cannot_be_written_is_a_failure(dispctl, stays):
    with open("/dev/full", "w") as full:
        process = dispctl.start("clear", *SIM, "--json", *stays, stdout=full)
    assert b"cannot write to standard output" in process.communicate()[1]
    assert process.returncode == 1
