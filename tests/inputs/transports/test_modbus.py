import asyncio
import contextlib

import pytest
from pymodbus import FramerType
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from tests.support import free_port, until
from tests.support.cables import Cable, Listener, warnings_in
from tests.support.wire import KGF, values

# A status, 6300 as a 32-bit number, and 6120 tenths of a metre.
WORDS = [0x0800, 0x0000, 0x189C, 6120]
REGISTERS = [
    {"value": "tension_port", "address": 7, "status_address": 6, "fault_mask": 0x3F},
    {"value": "length_port", "address": 9, "type": "uint16", "scale": 0.1},
]
EXPECTED = pytest.approx({"warp_tension_port_n": 6300 * KGF, "warp_length_port_m": 612})


def modbus(*registers, **keys):
    return {"protocol": "modbus", "tension_unit": "kg", "register": list(registers), **keys}


@contextlib.asynccontextmanager
async def serving(kind, **options):
    """A pymodbus server; gives the function codes that it was sent."""
    functions = set()

    def trace(sending, pdu):
        functions.update([] if sending else [pdu.function_code])
        return pdu

    device = SimDevice(1, [SimData(6, values=WORDS, datatype=DataType.REGISTERS)])
    server = kind(device, trace_pdu=trace, ignore_missing_devices=True, **options)
    await server.serve_forever(background=True)
    try:
        yield functions
    finally:
        await server.shutdown()


@pytest.mark.parametrize("framer", [FramerType.SOCKET, FramerType.RTU])
async def test_tcp_only_reads_and_outlives_the_server(framer):
    address = ("127.0.0.1", free_port())
    keys = modbus(REGISTERS[0], {**REGISTERS[1], "table": "input"}, poll_s=0.05)
    url = f"tcp://127.0.0.1:{address[1]}"
    async with Listener(url, **keys, rtu_over_tcp=framer == FramerType.RTU) as listener:
        for _ in range(2):
            async with serving(ModbusTcpServer, address=address, framer=framer) as functions:
                await until(lambda: listener.latest == EXPECTED)
            await until(lambda: not listener.link.connected)
            assert all("no answer" in why for why in listener.latest.values())
    assert functions == {3, 4}


async def test_rtu_over_a_serial_cable(tmp_path):
    loop = asyncio.get_running_loop()
    with Cable(tmp_path / "ours") as ours, Cable(tmp_path / "theirs") as theirs:
        loop.add_reader(ours.near, lambda: theirs.send(ours.received()))
        loop.add_reader(theirs.near, lambda: ours.send(theirs.received()))
        async with (
            serving(ModbusSerialServer, port=str(theirs.link)),
            Listener(f"{ours.url}?baud=19200", **modbus(*REGISTERS)) as listener,
        ):
            await until(lambda: listener.latest == EXPECTED)
        loop.remove_reader(ours.near)
        loop.remove_reader(theirs.near)
    assert listener.lines[-1] == b"MODBUS 1h6=08000000189C17E8"


async def test_a_silent_device_gets_the_documented_request_and_gives_a_reason(tmp_path):
    with Cable(tmp_path / "a") as cable:
        async with Listener(cable.url, **modbus({"value": "tension", "address": 7})) as listener:
            await until(lambda: listener.latest)
            assert cable.received().startswith(bytes.fromhex("01 03 00 07 00 02 75 CA"))
    assert listener.latest == {"warp_tension_n": "no answer from the Modbus device"}
    assert "unit 1 does not answer" in listener.link.problem


async def test_a_wrong_address_is_logged_once_and_spares_the_other_registers(caplog):
    address = ("127.0.0.1", free_port())
    keys = modbus(*REGISTERS, {"value": "tension_stbd", "address": 500}, poll_s=0.05)
    async with (
        serving(ModbusTcpServer, address=address),
        Listener(f"tcp://127.0.0.1:{address[1]}", **keys) as listener,
    ):
        await until(lambda: len(listener.lines) >= 5)
    assert "no answer" in listener.latest.pop("warp_tension_stbd_n")
    assert listener.latest == EXPECTED
    assert warnings_in(caplog) == ["input in: Modbus unit 1, holding register 500: no such address"]


@pytest.mark.parametrize(
    ("order", "words"),
    [("ABCD", "45C4E400"), ("cdab", "E40045C4"), ("BADC", "C44500E4"), ("DCBA", "00E4C445")],
)
def test_word_and_byte_orders(order, words):
    keys = modbus({"value": "length", "address": 0, "type": "float32", "order": order})
    assert values(f"MODBUS 1h0={words}", **keys) == {"warp_length_m": 6300.5}


@pytest.mark.parametrize(
    ("kind", "words", "expected"),
    [
        ("int16", "FFF6", -3),
        ("uint16", "FFF6", None),
        ("int32", "FFFFFFF6", -3),
        ("uint32", "00000064", 52),
        ("float32", "7FC00000", None),
        ("float32", "7F800000", None),
    ],
)
def test_types_scale_and_offset(kind, words, expected):
    keys = modbus({"value": "length", "address": 0, "type": kind, "scale": 0.5, "offset": 2})
    assert values(f"MODBUS 1h0={words}", **keys) == {"warp_length_m": expected}


@pytest.mark.parametrize(("status", "expected"), [("0800", 50), ("0880", -50), ("0801", None)])
def test_status_bits(status, expected):
    masks = {"status_address": 6, "fault_mask": 0x3F, "sign_mask": 0x80}
    keys = modbus({"value": "length", "address": 7, "type": "uint32", **masks})
    assert values(f"MODBUS 1h6={status}00000032", **keys) == {"warp_length_m": expected}
