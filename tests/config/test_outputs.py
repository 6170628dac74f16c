import pytest

from tests.support import config
from trawlmon.errors import UserError

V1 = {"url": "http://h", "database": "d"}


@pytest.mark.parametrize(
    ("url", "address"),
    [
        ("mqtt://wheelhouse", ("wheelhouse", 1883, "", False)),
        (" MQTTS://Shore.example/ ", ("shore.example", 8883, "", True)),
        ("mqtt://[::1]:1884", ("::1", 1884, "", False)),
    ],
)
def test_addresses(url, address):
    assert config(mqtt={"url": url}).mqtt.address == address


@pytest.mark.parametrize(
    ("section", "keys", "words"),
    [
        ("mqtt", {"url": "localhost:1883"}, "mqtt.url: expected mqtt://host:port"),
        ("mqtt", {"url": "mqtt://h:99999"}, "mqtt.url"),
        ("mqtt", {"url": "mqtt://h:0"}, "mqtt.url"),
        ("mqtt", {"url": "mqtt://a..b"}, "mqtt.url"),
        ("mqtt", {"url": "mqtt://[::1"}, "mqtt.url"),
        ("mqtt", {"url": "mqtt://h/boat"}, "no path"),
        ("mqtt", {"url": "mqtt://me:sesame@h"}, "use username and password_file"),
        ("mqtt", {"url": "mqtt://h", "ca_file": "c"}, "mqtt.ca_file: .*mqtts://"),
        ("mqtt", {"url": "mqtts://h", "key_file": "k"}, "mqtt.cert_file: missing"),
        ("mqtt", {"url": "mqtt://h", "password_file": "p"}, "mqtt.username: missing"),
        ("influxdb", {**V1, "url": "http://h/?p=sesame"}, "influxdb.url"),
        ("influxdb", {"url": "http://h"}, "influxdb.database: missing"),
        ("influxdb", {**V1, "bucket": "b"}, "not both"),
        ("signalk", {"url": "h:3000"}, "signalk.url: expected signalk://host:port"),
        ("signalk", {"url": "ws://me:sesame@h"}, "use token_file"),
        ("signalk", {"url": "ws://h/signalk/v1/stream?token=sesame"}, "signalk.url"),
        ("shore", {**V1, "username": "u", "token_file": "t"}, "shore.token_file"),
    ],
)
def test_mistakes_name_the_key_and_no_secret(section, keys, words):
    with pytest.raises(UserError, match=words) as caught:
        config(**{section: keys})
    assert "sesame" not in str(caught.value)


@pytest.mark.parametrize(
    ("url", "address"),
    [
        ("signalk://h", ("h", 3000, "", False)),
        ("http://h:3000/", ("h", 3000, "", False)),
        ("ws://h:3000/signalk/v1/stream?subscribe=none", ("h", 3000, "", False)),
        ("wss://h/boat/signalk/v1/stream", ("h", 443, "/boat", True)),
    ],
)
def test_a_signal_k_server_is_found_from_any_of_its_addresses(url, address):
    assert config(signalk={"url": url}).signalk.address == address


def test_only_the_shore_is_thinned_and_compressed_by_default():
    both = config(influxdb=V1, shore=V1)
    assert (both.influxdb.point_every_s, both.influxdb.gzip) == (1, False)
    assert (both.shore.point_every_s, both.shore.gzip) == (30, True)
