"""The compose file and Grafana's provisioning, as far as they can be checked without Docker."""

import os
import pwd
import re
import subprocess

import yaml

from tests.support import ROOT
from tests.support.grafana import NAMES, panels
from tests.support.servers import HOST, Mosquitto, program

CONFIG = ROOT / "config"
COMPOSE = yaml.safe_load((CONFIG / "compose.yaml").read_text())
GRAFANA = COMPOSE["services"]["grafana"]


def provisioned(kind):
    return (CONFIG / "grafana" / "provisioning" / kind / "trawlmon.yaml").read_text()


def test_images_are_pinned_ports_are_on_loopback_and_no_password_has_a_default():
    assert set(COMPOSE["services"]) == {"mosquitto", "influxdb", "grafana"}
    for service in COMPOSE["services"].values():
        assert re.search(r":\d+\.\d+\.\d+$", service["image"])
        assert all(port.startswith("127.0.0.1:") for port in service["ports"])
        passwords = [value for key, value in service["environment"].items() if "PASSWORD" in key]
        assert passwords
        assert all(re.fullmatch(r"\$\{\w+:\?.+\}", value) for value in passwords)


def test_grafana_is_given_what_its_provisioning_asks_for():
    mounts = dict(reversed(volume.split(":")[:2]) for volume in GRAFANA["volumes"])
    (provider,) = yaml.safe_load(provisioned("dashboards"))["providers"]
    assert (CONFIG / mounts[provider["options"]["path"]] / "trawlmon-live.json").is_file()
    for kind in ("dashboards", "datasources"):
        assert (CONFIG / mounts[f"/etc/grafana/provisioning/{kind}"] / "trawlmon.yaml").is_file()
    (source,) = yaml.safe_load(provisioned("datasources"))["datasources"]
    assert set(re.findall(r"\$(\w+)", str(source))) <= set(GRAFANA["environment"])
    assert {panel["datasource"]["uid"] for name in NAMES for panel in panels(name)} == {
        source["uid"]
    }
    influxdb = COMPOSE["services"]["influxdb"]["environment"]
    assert source["user"] == influxdb["INFLUXDB_READ_USER"]
    assert source["jsonData"]["dbName"] == influxdb["INFLUXDB_DB"]


class ComposedMosquitto(Mosquitto):
    """The container's own script and config, moved to a folder, a port and a user of ours."""

    def command(self):
        user = pwd.getpwuid(os.getuid())

        def moved(text):
            text = re.sub("/mosquitto/(data|config)", str(self.folder), text)
            return text.replace("mosquitto:mosquitto", f"{user.pw_uid}:{user.pw_gid}")

        conf = moved(COMPOSE["configs"]["mosquitto"]["content"])
        conf = conf.replace("listener 1883", f"user {user.pw_name}\nlistener {self.port} {HOST}")
        (self.folder / "trawlmon.conf").write_text(conf)
        *shell, script = COMPOSE["services"]["mosquitto"]["command"]
        script = moved(script).replace("exec mosquitto", f"exec {program('mosquitto')}")
        return ["env", "MQTT_PASSWORD=two words", *shell, script.replace("$$", "$")]


def test_the_brokers_start_script_lets_in_its_one_login_and_nobody_else(tmp_path):
    with ComposedMosquitto(tmp_path) as broker:
        broker.restart()

        def publishes(*login):
            where = ["-h", HOST, "-p", str(broker.port), "-t", "a", "-m", "b"]
            command = [program("mosquitto_pub"), *where, *login]
            return subprocess.run(command, capture_output=True, check=False).returncode == 0

        assert publishes("-u", "trawlmon", "-P", "two words")
        assert not publishes("-u", "trawlmon", "-P", "guess")
        assert not publishes()
