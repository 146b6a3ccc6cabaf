"""Who may use a holder's socket, with real users and device nodes."""

import json
import shlex

import pytest

from panels import transfers, wire

LCD = wire("ste2007", "i2c", "i2c-1", reset=None)
DEVICE_GROUP, DISPCTL_GROUP = 4001, 4002


def user(uid, *groups, gid=None):
    """The prefix that runs a command as a user who has a state folder of their own."""
    membership = f"--groups={','.join(map(str, groups))}" if groups else "--clear-groups"
    return (f"setpriv --reuid={uid} --regid={gid or uid} {membership} "
            f"env XDG_RUNTIME_DIR=/run/scratch/{uid} HOME=/run/scratch/{uid}")


OPENER, MEMBER, STRANGER = user(5001, DEVICE_GROUP), user(5002, DISPCTL_GROUP), user(5003)


@pytest.fixture
def lcd(attach, board, nobody):
    board.shell(f"chgrp {DEVICE_GROUP} /dev/i2c-1; chmod 660 /dev/i2c-1; "
                "for n in 5001 5002 5003 5004; do install -d -m700 -o$n /run/scratch/$n; done; "
                f"echo dispctl:x:{DISPCTL_GROUP}: | cat - /etc/group >/run/scratch/group; "
                "mount --bind /run/scratch/group /etc/group")
    yield attach(LCD)
    if board.alive():
        board.shell("umount /etc/group")


def await_listener(board, job):
    board.poll(lambda: not board.shell(f"grep -q '@dispctl/{job.pid}$' /proc/net/unix", False),
               "the socket")


@pytest.mark.parametrize("holder", ["", user(5004, DEVICE_GROUP)], ids=["root", "user"])
def test_the_devices_users_and_the_group_reach_a_holder(lcd, board, holder):
    serve = lcd.start("serve", prefix=holder)
    await_listener(board, serve)
    codes = list(lcd.look().codes)
    for row, who in enumerate([OPENER, MEMBER, user(5002, gid=DISPCTL_GROUP)]):
        lcd("clear", f"--at=0,{row}", "--box=96x1", "--background=black", prefix=who)
        codes[96 * row:96 * row + 96] = [1] * 96
        assert lcd.look().codes == codes
    lcd("set", "invert=on", prefix=MEMBER)
    assert lcd("get", "invert", prefix=OPENER).stdout == "on\n"

    for command in ("power", "off"), ("status",):
        refused = lcd(*command, prefix=STRANGER, status=1)
        assert "or the group dispctl" in refused.stderr
        assert not refused.stdout and not transfers(refused.events)
    assert json.loads(lcd("status", "--json").stdout)["holder"]["requests"] == 4

    # The group gives no right to the device itself.
    lcd.finish(serve, "TERM")
    assert "ermission denied" in lcd("clear", prefix=MEMBER, status=1).stderr


def test_a_listener_with_the_name_but_not_the_panel_is_not_believed(lcd, board):
    """The name is taken before the holder listens, so only the holder's file is its own."""
    script = ("import socket, sys; s = socket.socket(socket.AF_UNIX); "
              "s.bind('\\0dispctl/' + sys.argv[1]); s.listen(); print('ready', flush=True)\n"
              "while True: print('heard', len(s.accept()[0].recv(99)), flush=True)")
    serve = board.start(f"until [ -e /run/scratch/go ]; do sleep 0.1; done; "
                        f"exec {lcd.command('serve')}")
    other = board.start(f"exec {STRANGER} /usr/bin/python3 -IS -c {shlex.quote(script)} "
                        f"{serve.pid}")
    board.await_output(other, "ready")
    board.shell("touch /run/scratch/go")
    board.poll(lambda: not board.shell("ls /run/dispctl/*.socket", False), "the socket")
    for who in OPENER, MEMBER:
        assert json.loads(lcd("status", "--json", prefix=who).stdout)["holder"]["pid"] == serve.pid
    board.await_output(other, "heard 0\nheard 0")
    assert set(board.finish(other, "KILL").stdout.split()) == {"ready", "heard", "0"}
    lcd.finish(serve, "TERM")
