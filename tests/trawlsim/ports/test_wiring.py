"""Real ptys and loopback sockets."""

import os
import socket
from urllib.parse import urlsplit

import pytest
import serial
from pymodbus.client import ModbusSerialClient, ModbusTcpClient

from tests.support.simulator import playing
from trawlsim import Line, Scenario, SetupError
from trawlsim.ports import Wiring

HEADING = Line(0, "nav", b"$HEHDT,71.5,T*1C")
MODBUS = Scenario().changed({"winch.speaks": "modbus", "winch.rate_hz": 0.01})


def test_a_pty_keeps_its_path_through_unplugging_and_leaves_nothing(tmp_path):
    with Wiring(Scenario(), [], tmp_path) as wiring:
        wiring.unplug({"nav"})
        assert sorted(path.name for path in tmp_path.iterdir()) == ["engine", "net", "winch"]
        wiring.unplug(set())
        with serial.Serial(str(tmp_path / "nav"), timeout=30) as port:
            wiring.send(HEADING)
            assert port.readline() == HEADING.line + b"\r\n"
            for _ in range(20_000):  # far more than it holds, and nothing blocks
                wiring.send(HEADING)
    assert not list(tmp_path.iterdir())


def test_a_dead_run_s_link_is_replaced_but_a_file_never_is(tmp_path):
    (tmp_path / "nav").symlink_to("/dev/pts/999999")
    (tmp_path / "net").write_text("mine")
    with pytest.raises(SetupError, match=r"net.*File exists"), Wiring(Scenario(), [], tmp_path):
        pass
    assert (tmp_path / "net").read_text() == "mine"
    with Wiring(Scenario(), [f"nav=pty://{tmp_path}/nav"], None):
        assert (tmp_path / "nav").exists()


def test_a_serial_port_gets_the_lines():
    near, far = os.openpty()
    with Wiring(Scenario(), [f"nav=serial://{os.ttyname(far)}?baud=9600"], None) as wiring:
        wiring.send(HEADING)
        assert os.read(near, 100) == HEADING.line + b"\r\n"
    os.close(near)
    os.close(far)


def test_tcp_listens_on_loopback_and_unplugging_hangs_up():
    with Wiring(Scenario(), ["tcp://:0"], None) as wiring:
        address = urlsplit(wiring.urls["nav"])
        assert (address.hostname, len(set(wiring.urls.values()))) == ("127.0.0.1", 4)
        with socket.create_connection((address.hostname, address.port), 30) as client:
            wiring.serve()
            wiring.send(HEADING)
            wiring.unplug({"nav"})
            assert client.makefile("rb").read() == HEADING.line + b"\r\n"


def test_ports_can_share_one_udp_target():
    with socket.socket(type=socket.SOCK_DGRAM) as listener:
        listener.bind(("127.0.0.1", 0))
        listener.settimeout(30)
        with Wiring(Scenario(), [f"udp://:{listener.getsockname()[1]}"], None) as wiring:
            wiring.send(HEADING)
            wiring.send(Line(0, "winch", b"second"))
        assert [listener.recv(99), listener.recv(99)] == [HEADING.line + b"\r\n", b"second\r\n"]


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        (["wnich=tcp://:0"], "did you mean winch"),
        (["tcp://127.0.0.1"], "expected pty:"),
        (["tcp://:99999"], "expected pty:"),
        (["nav=tcp://:0", "nav=udp://:1"], "one place only"),
        (["tcp://:5020"], "modbus needs"),
        (["winch=udp://:5020"], "modbus needs"),
    ],
)
def test_wrong_routes(routes, message):
    with pytest.raises(SetupError, match=message):
        Wiring(MODBUS, routes, None)


@pytest.mark.parametrize("over", ["tcp", "rtu"])
def test_a_pymodbus_client_reads_the_winch(tmp_path, over):
    route = "winch=tcp://:0" if over == "tcp" else f"winch=pty://{tmp_path}/winch"
    keys = ("winch.speaks=modbus", "gear.imbalance_pct=40", "gear.length_difference_m=2")
    with playing(tmp_path, "steady", "--send", route, *(f"--set={key}" for key in keys)) as config:
        address = urlsplit(config["input"][0]["url"])
        client = (
            ModbusTcpClient(address.hostname, port=address.port, timeout=1, retries=30)
            if over == "tcp"
            else ModbusSerialClient(address.path, timeout=1, retries=30)
        )
        with client:
            registers = client.read_holding_registers(0, count=8).registers
            values = client.convert_from_registers(registers, client.DATATYPE.FLOAT32)
            assert values[1::2] == [401, 399]
            assert values[0::2] == pytest.approx([4460, 2970], rel=0.1)
            assert client.read_input_registers(11, count=2).exception_code == 2
            assert client.write_register(0, 1).exception_code == 1
