"""Completion: the hidden command's answers, and the scripts in the real shells."""

import os
import pty
import select
import shlex
import subprocess

import pytest

AWKWARD = "$(touch x) `a`:b'c"
CONFIG = f"""
[panel status]
chip = ste2007
device = sim
[panel wall sign]
chip = stled524
[panel z{AWKWARD}]
chip = oled128
"""


@pytest.fixture(autouse=True)
def config(dispctl):
    with open(dispctl.folder / "xdg/dispctl/dispctl.conf", "a") as file:
        file.write(CONFIG)


def answer(dispctl, *words, **options):
    """The kind of completion, the start that stays, and the offers."""
    result = dispctl("complete", "--", *words, **options)
    assert result.stderr == ""
    head, *lines = result.stdout.splitlines()
    return *head.split("\t"), [line.split("\t")[0] for line in lines]


@pytest.mark.parametrize("line, start, offers", [
    ("te", "", "text test-pattern"),
    ("help po", "", "power"),
    ("--", "", "--help --version"),
    ("comp", "", ""),
    ("nonsense --", "", ""),
    ("power ", "", "on off sleep"),
    ("power --rotate 90 o", "", "on off"),
    ("power on --ro", "", "--rotate"),
    ("init --fi", "", ""),
    ("text --fi", "", "--fit"),
    ("text -- --fi", "", ""),
    ("text --fit c", "", "contain cover"),
    ("text --fit=c", "--fit=", "contain cover"),
    ("init --json=", "", ""),
    ("scroll --text --fit --ga", "", "--gap"),
    ("info st751", "", "st75161"),
    ("init --device si", "", "sim"),
    ("init --sim fail", "", "fail-after= fail-count="),
    ("init --sim power-cycle=", "power-cycle=", "off on"),
    ("init --sim=filter=b", "--sim=filter=", "bgr"),
    ("init --sim bufsiz=", "bufsiz=", ""),
    ("mirror --source-format gray1", "", "gray16le gray16be"),
    ("init --panel s", "", "status"),
    ("init -ps", "-p", "status"),
    ("init -qps", "-qp", "status"),
    ("init -qp status --mode ", "", "mono"),
    ("init --chip ste2007 --bus ", "", "spi4 spi3 i2c"),
    ("init --chip=st75161 --mode ", "", "gray4 mono"),
    ("init -p status --mode ", "", "mono"),
    ("init -p status --chip oled128 --mode ", "", "rgb565"),
    ("init --mode gray4", "", "gray4"),
    ("set -p status vl", "", "vlcd= vlcd-trim="),
    ("set -p status invert=on lines=6", "lines=", "68 65"),
    ("set -p status vop=", "", ""),
    ("set vop=", "vop=", ""),
    ("init --chip st75161 --set=oscillator=", "--set=oscillator=", "auto on off"),
    ("set --chip stv8105 scan-lines=", "scan-lines=", "auto"),
    ("set --chip stv8105 page=", "page=", "flip"),
    ("set --chip stled524 rows=", "rows=", "none all"),
    ("set --chip oled128 effect-palette=red,bl", "effect-palette=red,", "black blue"),
    ("effect --chip stled524 ", "", "none breathe wave twinkle"),
    ("effect -p status ", "", ""),
    ("otp-burn --chip stv8105 --value ", "", "brightness-a= brightness-b="),
    ("otp-burn -p status --value ", "", ""),
])
def test_words(dispctl, line, start, offers):
    assert answer(dispctl, *line.split(" ")) == ("words", start, offers.split())


@pytest.mark.parametrize("line, kind, start", [
    ("write-image ", "files", ""),
    ("decode a", "files", ""),
    ("convert a.png -o ", "files", ""),
    ("init --config=a", "files", "--config="),
    ("init --state-dir ", "folders", ""),
])
def test_the_shell_is_left_to_find_files(dispctl, line, kind, start):
    assert answer(dispctl, *line.split(" ")) == (kind, start, [])


def test_chips_and_settings_are_those_that_info_lists(dispctl):
    chips = dispctl.json("info")["chips"]
    assert answer(dispctl, "init", "--chip", "")[2] == [chip["chip"] for chip in chips]
    for chip in chips:
        offers = answer(dispctl, "set", "--chip", chip["chip"], "")[2]
        assert offers == [setting["name"] + "=" for setting in chip["settings"]]


def test_panels_come_from_the_config_in_force(dispctl):
    (dispctl.folder / "other.conf").write_text("[panel x\ty]\n[panel \033c]\n[panel other]\n")
    assert answer(dispctl, "init", "-p", "")[2] == ["status", "wall sign", "z" + AWKWARD]
    assert answer(dispctl, "init", "-c", "~/other.conf", "-p", "",
                  env={"HOME": str(dispctl.folder)})[2] == ["other"]


@pytest.mark.parametrize("path", ["missing", "broken", "pipe", "-", "."])
def test_a_bad_config_neither_complains_nor_blocks(dispctl, path):
    (dispctl.folder / "broken").write_text("[panel a]\n[oops\n")
    os.mkfifo(dispctl.folder / "pipe")
    words = "init", "--config", path, "--panel", ""
    assert answer(dispctl, *words, input=b"[panel a]\n") == ("words", "", [])


def test_it_leaves_no_state_lock_or_output(dispctl):
    answer(dispctl, "set", "-p", "status", "--trace", "out", "--json", "contrast=")
    assert [path.name for path in dispctl.folder.iterdir()] == ["xdg"]


SHELLS = {
    "bash": (["bash", "--norc", "-i"], "source {}/dispctl.bash"),
    "zsh": (["zsh", "-fi"], "fpath=({} $fpath); autoload -U compinit; compinit -uD"),
    "fish": (["fish", "--no-config", "-i"], "source {}/dispctl.fish"),
}

# What is typed, and the arguments that come of it.
KEYSTROKES = {
    "wri\tpho\t": ["write-image", "photo 1.png"],
    "init --rot\t27\t": ["init", "--rotate", "270"],
    "init --rotate=27\tX": ["init", "--rotate=270", "X"],
    "init --config=pho\t": ["init", "--config=photo 1.png"],
    "init --state-dir p\tX": ["init", "--state-dir", "panels/X"],
    "power pho\t": ["power", "pho"],
    "text --font bui\t": ["text", "--font", "builtin"],
    "set -p st\tinv\tof\t": ["set", "-p", "status", "invert=off"],
    "init -d sim:a --chip ole\t--set=color-m\tye\t":
        ["init", "-d", "sim:a", "--chip", "oled128", "--set=color-mask=yellow"],
    "effect -p wa\tbr\t": ["effect", "-p", "wall sign", "breathe"],
    "effect -p 'wall sign' w\t": ["effect", "-p", "wall sign", "wave"],
    "init -p wall\\ \t": ["init", "-p", "wall sign"],
    "init -p \"wall \t": ["init", "-p", "wall sign"],
    "effect -p z\tzi\t": ["effect", "-p", "z" + AWKWARD, "zigzag"],
}


def type_into(shell, lines, folder, env):
    """Types each line at a terminal, once the one before has printed its mark."""
    terminal, far_end = pty.openpty()
    process = subprocess.Popen(["setsid", "--ctty", *shell], cwd=folder, env=env,
                               stdin=far_end, stdout=far_end, stderr=far_end)
    try:
        for line in lines:
            os.write(terminal, line.encode() + b"\n")
            shown = b""
            while b"<ran>" not in shown:
                assert select.select([terminal], [], [], 60)[0], (line, shown)
                shown += os.read(terminal, 4096)
    finally:
        process.kill()
        process.wait()
        os.close(terminal)
        os.close(far_end)


@pytest.mark.parametrize("name", SHELLS)
def test_in_a_real_shell(dispctl, name):
    folder = dispctl.folder
    shell, setup = SHELLS[name]
    (folder / "photo 1.png").touch()
    (folder / "panels").mkdir()
    recorder = folder / "tools/dispctl"
    recorder.parent.mkdir()
    recorder.write_text(f"""#!/bin/sh
[ "$1" != complete ] || exec '{dispctl.program}' "$@"
{{ printf '%s\\t' "$@"; echo; }} >>calls
echo '<ran>'
""")
    recorder.chmod(0o755)
    env = {**dispctl.env, "HOME": str(folder), "TERM": "vt100", "INPUTRC": "/dev/null",
           "PATH": f"{recorder.parent}:{os.environ['PATH']}"}

    lines = [setup.format(shlex.quote(str(dispctl.root / "completions"))) + "; dispctl ready"]
    type_into(shell, lines + ["dispctl " + keys for keys in KEYSTROKES], folder, env)
    calls = [line.split("\t")[:-1] for line in (folder / "calls").read_text().splitlines()]
    assert dict(zip(KEYSTROKES, calls[1:])) == KEYSTROKES
    assert not (folder / "x").exists()
