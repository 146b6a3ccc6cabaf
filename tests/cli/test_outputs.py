"""No output may destroy a file that the same command uses."""

import pytest

SIM = ("--chip", "stv8105", "--device", "sim")
BURN = ("otp-burn", *SIM, "--vpp", "A", "--value", "brightness-a=1", "--value", "brightness-b=1",
        "--serial", "1", "--commit", "--yes")
CONFIG = "xdg/dispctl/dispctl.conf"


@pytest.mark.parametrize("arguments, victim", [
    (("clear", *SIM, "--trace", CONFIG), "the config file"),
    (("convert", "--chip", "stv8105", "a.png", "-o", CONFIG), "the config file"),
    (("text", "a", *SIM, "--font", "kept", "--trace", "link"), "the font"),
    ((*BURN, "--log", "kept", "--snapshot", "link"), "the log"),
    ((*BURN, "--log", "new", "--trace", "./new"), "the log"),
    (("clear", *SIM, "--trace", "new", "--snapshot", "xdg/../new"), "another output"),
    (("regdump", *SIM, "--ram", "kept", "--snapshot", "kept"), "another output"),
    (("write-image", "-", *SIM, "--snapshot", "input"), "the input"),
])
def test_an_output_is_refused(dispctl, arguments, victim):
    for name in "kept", "input":
        (dispctl.folder / name).write_text("{}\n")
    (dispctl.folder / "link").symlink_to("kept")

    def files():
        return {path: path.read_bytes() for path in dispctl.folder.rglob("*") if path.is_file()}

    before = files()
    with open(dispctl.folder / "input") as stdin:
        process = dispctl.start(*arguments, stdin=stdin)
        error = process.communicate()[1].decode()
    assert process.returncode == 2 and f"would overwrite {victim}" in error
    assert files() == before


def test_outputs_may_share_a_device(dispctl):
    dispctl("clear", *SIM, "--trace", "/dev/null", "--snapshot", "/dev/null")
