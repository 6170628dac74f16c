"""Polls Modbus RTU and TCP devices through pymodbus. It only ever sends functions 3 and 4."""

import asyncio
import logging
import time
from typing import NoReturn

from pymodbus import FramerType, ModbusException
from pymodbus.client import AsyncModbusSerialClient, AsyncModbusTcpClient

from trawlmon.config.endpoints import SerialPort
from trawlmon.config.inputs import InputConfig
from trawlmon.inputs.families.modbus import Request, poll_line, requests_of
from trawlmon.inputs.transports.link import Feed, LinkError
from trawlmon.inputs.transports.serial_port import open_port

_ANSWER_TIMEOUT_S = 1.0
# RTU answers do not say what they answer. A unit that missed one is left alone for this long, so
# that a late answer is not taken for the next register's, and its neighbours are not held up.
_REST_S = 3.0
_EXCEPTIONS = {1: "no such function; try the other table", 2: "no such address"}

_Client = AsyncModbusSerialClient | AsyncModbusTcpClient

# Feed logs each failure once; pymodbus would log it at every poll.
logging.getLogger("pymodbus").setLevel(logging.CRITICAL)


async def poll_modbus(feed: Feed) -> NoReturn:
    config = feed.config
    client = _client(config)
    requests = requests_of(config)
    resting_until_s: dict[int, float] = {}
    unreachable = f"no connection to {config.url}; check the cable and the address"
    try:
        if not await client.connect():
            raise LinkError(unreachable)
        feed.opened()
        while True:
            started_s = time.monotonic()
            answers, problems = {}, []
            for request in requests:
                answers[request], problem = await _ask(client, request, resting_until_s)
                problems += [problem] if problem else []
            if not client.connected:
                feed.polled(poll_line({request: [] for request in requests}), unreachable)
                raise LinkError(unreachable)
            feed.polled(poll_line(answers), problems[0] if problems else "")
            if all(resting_until_s.get(each.unit_id, 0) > started_s for each in requests):
                await asyncio.sleep(_REST_S)
                raise LinkError(problems[0])
            await asyncio.sleep(max(0.01, started_s + config.poll_s - time.monotonic()))
    finally:
        client.close()


def _client(config: InputConfig) -> _Client:
    port = config.endpoint
    if isinstance(port, SerialPort):
        open_port(port).close()  # pymodbus would not say why it cannot
        return AsyncModbusSerialClient(
            port.path,
            baudrate=port.baud,
            bytesize=port.bits,
            parity=port.parity,
            stopbits=port.stop,
            timeout=_ANSWER_TIMEOUT_S,
            retries=0,
            reconnect_delay=0,
        )
    return AsyncModbusTcpClient(
        port.host,
        port=port.port,
        framer=FramerType.RTU if config.rtu_over_tcp else FramerType.SOCKET,
        timeout=_ANSWER_TIMEOUT_S,
        retries=0,
        reconnect_delay=0,
    )


async def _ask(
    client: _Client, request: Request, resting_until_s: dict[int, float]
) -> tuple[list[int], str]:
    """The registers, or none and the problem."""
    silence = f"Modbus unit {request.unit_id} does not answer; check unit_id, baud rate and parity"
    if time.monotonic() < resting_until_s.get(request.unit_id, 0):
        return [], silence
    is_holding = request.table == "holding"
    read = client.read_holding_registers if is_holding else client.read_input_registers
    try:
        answer = await read(request.address, count=request.size, device_id=request.unit_id)
    except (ModbusException, OSError):
        task = asyncio.current_task()
        if task and task.cancelling():  # some versions of pymodbus swallow a cancellation
            raise asyncio.CancelledError from None
        resting_until_s[request.unit_id] = time.monotonic() + _REST_S
        return [], silence
    where = f"Modbus unit {request.unit_id}, {request.table} register {request.address}"
    if answer.isError():
        code = answer.exception_code
        return [], f"{where}: {_EXCEPTIONS.get(code, f'exception {code}')}"
    if len(answer.registers) != request.size:
        return [], f"{where}: an answer of the wrong size"
    return list(answer.registers), ""
