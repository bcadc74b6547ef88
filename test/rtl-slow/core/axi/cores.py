"""Two cores, driven by cocotbext-axi alone. Layouts and addresses are as docs/reference/core.md gives them."""

import itertools
import logging
import os
import random
import struct
from pathlib import Path

import cocotb
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiStreamBus, AxiStreamSink, AxiStreamSource

IDENTITY, CAPACITY, COMMAND, STATUS, JOB, TABLES, CABLES, PORTS = 0x10, 0x14, 0x20, 0x24, 0x28, 0x2C, 0x40, 0x2000
START, RESET, CLEAR = 1, 2, 4
RUNNING, LOADED, DRAINING, QUIET, OFFERING = 1, 2, 4, 8, 16
NO_TABLES, BAD_JOB, WHILE_RUNNING = 1 << 16, 1 << 17, 1 << 18
BAD_PEER, BAD_GROUP, MISSING_FORM = 1 << 24, 1 << 25, 1 << 26
FAULTS = 0xFFFF0000
ANY = object()
CABLE_COUNT = 2


def pauses(valid=None):
    """Runs of pauses and of none. Given a valid signal, it also pauses until that is high."""
    while True:
        for paused in itertools.repeat(random.random() < 0.4, random.randint(1, 6)):
            yield paused or (valid is not None and valid.value != 1)


class Core:
    def __init__(self, dut, rank, ready_awaits_valid):
        self.dut, self.rank, self.prefix = dut, rank, f"core{rank}_"
        self.ready_awaits_valid = ready_awaits_valid
        self.streams = {}
        for signal in dut:
            if signal._name.startswith(self.prefix + "s_axis") and signal._name.endswith("tvalid"):
                signal.value = 0
            if signal._name.startswith(self.prefix + "m_axis") and signal._name.endswith("tready"):
                signal.value = 0
        bus = AxiLiteBus.from_prefix(dut, self.prefix + "s_axi_control")
        self.bus = AxiLiteMaster(bus, dut.clk, dut.rst_n, reset_active_level=False)
        writes, reads = self.bus.write_if, self.bus.read_if
        for channel in (writes.aw_channel, writes.w_channel, reads.ar_channel):
            channel.set_pause_generator(pauses())
        for channel in (writes.b_channel, reads.r_channel):
            channel.set_pause_generator(pauses(channel.valid if ready_awaits_valid else None))

    def stream(self, name):
        """Made on first use, since each one costs time in every cycle."""
        if name not in self.streams:
            is_sink = name.startswith("m_")
            bus = AxiStreamBus.from_prefix(self.dut, self.prefix + name)
            stream = (AxiStreamSink if is_sink else AxiStreamSource)(bus, self.dut.clk)
            stream.set_pause_generator(pauses(bus.tvalid if is_sink and self.ready_awaits_valid else None))
            self.streams[name] = stream
        return self.streams[name]

    def table(self, kind, channel):
        return (Path(os.environ["ROUTES"]) / f"{kind}-rank{self.rank}-channel{channel}").read_bytes()

    def entries(self):
        return b"".join([self.table("cks", c)[:2] for c in range(4)] + [self.table("ckr", c) for c in range(4)])

    async def write(self, address, *values):
        for event in [cocotb.start_soon(self.bus.write_dword(address, value)) for value in values]:
            await event

    async def read(self, address):
        return await self.bus.read_dword(address)

    async def load(self):
        await self.write(JOB, 2 << 8 | self.rank)
        await self.write(TABLES, *self.entries())

    async def progress(self, port, side):
        """Whether a message is open, its peer, and the elements that remain."""
        state, remaining = [await self.read(PORTS + 32 * port + 16 * side + offset) for offset in (0, 4)]
        return bool(state >> 20 & 1), state & 0xFF, remaining

    def open(self, port, count, peer=0, group=(0, 0, 0)):
        word = struct.pack("<IBBbB", *((count | 1 << 31, 0) if peer is ANY else (count, peer)), *group)
        self.stream(f"s_axis_{port}_open").send_nowait(word)

    def push(self, port, values, code="i"):
        if values:
            self.stream(f"s_axis_{port}_in").send_nowait(struct.pack(f"<{len(values)}{code}", *values))

    async def pop(self, port, code="i"):
        """The values up to TLAST, and the TID of each."""
        frame = await self.stream(f"m_axis_{port}_out").recv(compact=False)
        size = struct.calcsize(f"<{code}")
        return list(struct.unpack(f"<{len(frame.tdata) // size}{code}", frame.tdata)), frame.tid[::size]


class Pair:
    def __init__(self, dut, ready_awaits_valid):
        self.dut = dut
        self.cores = [Core(dut, rank, ready_awaits_valid) for rank in range(2)]
        self.relayed = {}

    async def relay(self, rank, cable):
        sink = self.cores[rank].stream(f"m_axis_cable{cable}")
        source = self.cores[1 - rank].stream(f"s_axis_cable{1 - cable}")
        sink.queue_occupancy_limit_frames = source.queue_occupancy_limit_frames = 4
        self.relayed[rank, cable] = 0
        while True:
            packet = await sink.recv()
            self.relayed[rank, cable] += 1
            await source.send(packet.tdata)

    async def each(self, action):
        return [await task for task in [cocotb.start_soon(action(core)) for core in self.cores]]

    async def start(self):
        await self.each(Core.load)
        await self.each(lambda core: core.write(COMMAND, START))

    async def cycles(self, count):
        await ClockCycles(self.dut.clk, count)


async def power_up(dut, ready_awaits_valid=False):
    logging.getLogger("cocotb.pair").setLevel(logging.WARNING)
    dut.rst_n.value = 0
    await ClockCycles(dut.clk, 2)
    pair = Pair(dut, ready_awaits_valid)
    await ClockCycles(dut.clk, 2)
    dut.rst_n.value = 1
    for rank, cable in itertools.product(range(2), range(CABLE_COUNT)):
        cocotb.start_soon(pair.relay(rank, cable))
    return pair
