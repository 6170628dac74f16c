import configparser
import re
import shutil
import subprocess

from tests.support import ROOT

UNIT = ROOT / "systemd" / "trawlmon.service"


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_systemd_accepts_every_line_of_the_unit():
    done = run("systemd-analyze", "verify", UNIT)
    # A mistyped key is only a warning, with status 0.
    assert (done.returncode, "trawlmon" in done.stdout + done.stderr) == (0, False), done.stderr


def test_the_exposure_is_at_most_2_5():
    done = run("systemd-analyze", "security", "--offline=true", "--no-pager", UNIT)
    assert float(re.search(r"Overall exposure level .*: (\d+\.\d)", done.stdout)[1]) <= 2.5


def test_sysusers_makes_the_user_that_the_unit_runs_as(tmp_path):
    (tmp_path / "etc/sysusers.d").mkdir(parents=True)
    shutil.copy(UNIT.with_suffix(".sysusers"), tmp_path / "etc/sysusers.d/trawlmon.conf")
    assert run("systemd-sysusers", f"--root={tmp_path}").returncode == 0
    unit = configparser.ConfigParser(strict=False)
    unit.read(UNIT)
    name, *_, home, shell = (tmp_path / "etc/passwd").read_text().strip().split(":")
    assert (name, home) == (unit["Service"]["User"], unit["Service"]["WorkingDirectory"])
    assert shell.endswith("nologin")


def test_the_unit_allows_can_sockets():
    unit = configparser.ConfigParser(strict=False)
    unit.read(UNIT)
    assert "AF_CAN" in unit["Service"]["RestrictAddressFamilies"].split()
    assert "PrivateNetwork" not in unit["Service"]


def test_the_sandbox_lets_a_download_run_in_a_child_at_low_priority():
    def calls(name):
        if not name.startswith("@"):
            return {name}
        listed = run("systemd-analyze", "syscall-filter", name).stdout.splitlines()[1:]
        return set().union(*(calls(line.strip()) for line in listed if "#" not in line))

    allowed = set()
    for names in re.findall(r"^SystemCallFilter=(.*)", UNIT.read_text(), re.MULTILINE):
        named = set().union(*map(calls, names.lstrip("~").split()))
        allowed = allowed - named if names.startswith("~") else allowed | named
    assert {"vfork", "clone", "execve", "pipe2", "setpriority", "kill", "wait4"} <= allowed
    assert "setrlimit" not in allowed
