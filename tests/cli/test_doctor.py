"""doctor, on whatever host this is. tests/board has it on one with devices."""

import pytest

SIM = ("--chip", "st75161", "--device", "sim")
MISSING = ("--chip", "ste2007", "--device", "/dev/i2c-9999")


def checks(report):
    return {each["check"]: each for each in report["findings"]}


def test_it_needs_no_panel(dispctl):
    report = dispctl.json("doctor")
    assert (report["status"], report["problems"]) == (0, 0)
    assert [(each["check"], each["level"]) for each in report["findings"]] == [("config", "note")]
    text = dispctl("doctor").stdout
    assert all(device["path"] in text for device in report["devices"])
    assert ("none for SPI, I2C" in text) == (not report["devices"])
    assert text.endswith("No problem was found.\n")


def test_a_simulated_panel_is_called_one_and_is_left_alone(dispctl):
    assert "uninitialised" in checks(dispctl.json("doctor", *SIM))["lock"]["text"]
    dispctl("test-pattern", *SIM)
    dispctl("power", "sleep", *SIM)
    files = {path: path.read_bytes() for path in (dispctl.folder / "state").iterdir()}
    found = checks(dispctl.json("doctor", *SIM))
    assert "simulated" in found["device"]["text"]
    assert found["lock"]["text"].endswith("asleep")
    assert files == {path: path.read_bytes() for path in (dispctl.folder / "state").iterdir()}


def test_a_problem_is_status_1_and_has_a_fix(dispctl):
    report = dispctl.json("doctor", *MISSING, status=1)
    assert (report["status"], report["problems"]) == (1, 1)
    assert checks(report)["device"]["text"] == "/dev/i2c-9999 does not exist"
    assert "dtparam=i2c_arm=on" in checks(report)["device"]["fix"]
    text = dispctl("doctor", *MISSING, status=1).stdout
    assert "  problem  /dev/i2c-9999 does not exist\n     fix:  the kernel has no adapter" in text
    assert text.endswith("1 problem.\n")


def test_a_file_that_is_no_node(dispctl):
    (dispctl.folder / "spidev0.0").touch()
    report = dispctl.json("doctor", "--chip", "stled524", "--device", "./spidev0.0", status=1)
    assert checks(report)["device"]["text"] == "./spidev0.0 is not a device node"


def test_a_state_folder_that_cannot_be_made(dispctl):
    (dispctl.folder / "file").touch()
    found = checks(dispctl.json("doctor", *SIM, "--state-dir", "file/state", status=1))["state"]
    assert found["level"] == "problem" and "cannot keep state in file/state" in found["text"]


def test_it_names_the_holder_without_waiting(dispctl):
    holder = dispctl.start("text", "a; b", *SIM, "--hold", "--json")
    try:
        holder.stdout.readline()
        found = checks(dispctl.json("doctor", *SIM, "--wait", "10min"))["lock"]
    finally:
        holder.terminate()
        holder.communicate()
    assert found["level"] == "note"
    assert f"process {holder.pid} (" in found["text"] and found["text"].endswith("has it")


def test_each_panel_of_a_config_file_is_checked(dispctl):
    (dispctl.folder / "two.conf").write_text(
        "state-dir = state\n[panel good]\nchip = oled128\ndevice = sim\n"
        "[panel bad]\nchip = ste2007\ndevice = sim\nsource = /dev/fb9999\n")
    report = dispctl.json("doctor", "--config", "two.conf", "--set", "invert=on", status=1)
    assert {(each["subject"].split(":")[0], each["level"]) for each in report["findings"]
            if each["level"] != "note"} == {
        ("Panel good", "ok"), ("Panel bad", "ok"), ("Panel bad", "problem")}
    assert checks(report)["source"]["text"] == "/dev/fb9999 does not exist"
    assert "video=" in checks(report)["source"]["fix"]
    dispctl("doctor", "--config", "two.conf", "--panel", "good")


@pytest.mark.parametrize("config, words", [
    ("chip = ste2007\ndevice = sim\nrotat = 90", "bad.conf:3: "),
    ("chip = ste2007\ndevice = /dev/spidev0.0", "needs --dc"),
    ("chip = ste2007\ndevice = sim\nsize = 500x500", "500x500"),
    ("device = sim", "no chip was given"),
    ("[panel a]\nchip = ste2007\ndevice = sim\n[panel b]\nchip = nokia", "bad.conf:5: "),
])
def test_bad_config_is_status_2(dispctl, config, words):
    (dispctl.folder / "bad.conf").write_text(config)
    result = dispctl("doctor", "--config", "bad.conf", "--state-dir", "state", status=2)
    assert words in result.stderr and result.stdout == ""


def test_names_stay_text(dispctl):
    hostile = ("--chip", "stled524", "--device", "/dev/\033[2J" + "x" * 200)
    assert "\033" not in dispctl("doctor", *hostile, status=1).stdout
    assert hostile[-1] in checks(dispctl.json("doctor", *hostile, status=1))["device"]["text"]
