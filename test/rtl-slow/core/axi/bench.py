"""What a core must do, with random pauses on every stream and every channel of its registers."""

import functools
import random

import cocotb
from cores import *

REVERSED = (1, -1, 2)


def on_pair(**options):
    def decorate(body):
        @cocotb.test(timeout_time=80, timeout_unit="us")
        @functools.wraps(body)
        async def test(dut):
            await body(await power_up(dut, **options))
            assert dut.breaches.value == 0, "an AXI rule was broken; see above"

        return test

    return decorate


def numbers(count):
    return [random.randint(-100, 100) for _ in range(count)]


async def exchange(pair, counts):
    """Messages both ways at once on port 0. The elements are offered before their opening."""
    messages = [[numbers(count) for count in counts] for _ in pair.cores]
    for core in pair.cores:
        core.push("push0", sum(messages[core.rank], []))
    await pair.cycles(20)

    async def play(core):
        peer = 1 - core.rank
        for count in counts:
            core.open("push0", count, peer)
            core.open("pop0", count, peer)
        for message in filter(None, messages[peer]):
            assert await core.pop("pop0") == (message, [peer] * len(message))

    await pair.each(play)


async def collectives(pair, count, root):
    """One of each kind, all at once. A rank's own data has a share for each rank."""
    data = [numbers(2 * count) for _ in pair.cores]
    shares = [[own[:count], own[count:]] for own in data]
    firsts = [own[0] for own in shares]
    in_turn = [0] * count + [1] * count

    async def play(core):
        rank, is_root = core.rank, core.rank == root
        for port in ("broadcast2", "reduce3", "scatter4", "gather5"):
            core.open(port, count, root)
        for port in ("barrier6", "allreduce7", "allgather8", "reduce_scatter9", "alltoall10"):
            core.open(port, count)
        core.push("broadcast2", firsts[rank] if is_root else [], "b")
        core.push("scatter4", data[rank] if is_root else [], "h")
        core.push("reduce3", [value / 4 for value in firsts[rank]], "f")
        for port in ("gather5", "allreduce7", "allgather8"):
            core.push(port, firsts[rank])
        for port in ("reduce_scatter9", "alltoall10"):
            core.push(port, data[rank])

        own = [rank] * count
        if is_root:
            assert await core.pop("reduce3", "f") == ([(a + b) / 4 for a, b in zip(*firsts)], own)
            assert await core.pop("gather5") == (firsts[0] + firsts[1], in_turn)
        else:
            assert await core.pop("broadcast2", "b") == (firsts[root], [root] * count)
        assert await core.pop("scatter4", "h") == (shares[root][rank], [root] * count)
        assert await core.pop("barrier6", "B") == ([0], [rank])
        assert await core.pop("allreduce7") == (list(map(max, *firsts)), own)
        assert await core.pop("allgather8") == (firsts[0] + firsts[1], in_turn)
        assert await core.pop("reduce_scatter9") == ([a + b for a, b in zip(shares[0][rank], shares[1][rank])], own)
        assert await core.pop("alltoall10") == (shares[0][rank] + shares[1][rank], in_turn)

    await pair.each(play)


@on_pair(ready_awaits_valid=True)
async def every_operation_works_although_ready_waits_for_valid(pair):
    await pair.start()
    await exchange(pair, [1, 0, 7, 30])
    await collectives(pair, 1, root=0)
    await collectives(pair, 19, root=1)

    sender, receiver = pair.cores
    wide = numbers(4 * 5)
    sender.open("push1", 5, 0, REVERSED)
    sender.push("push1", wide, "q")
    receiver.open("pop1", 5, ANY, REVERSED)
    assert await receiver.pop("pop1", "q") == (wide, [1] * len(wide))
    for core in pair.cores:
        core.open("gather5", 2, 0, REVERSED)
        core.push("gather5", [core.rank, 10 + core.rank])
    assert await receiver.pop("gather5") == ([1, 11, 0, 10], [0, 0, 1, 1])

    sender.open("barrier6", 1)
    await pair.cycles(150)
    assert sender.stream("m_axis_barrier6_out").empty()
    receiver.open("barrier6", 1)
    await pair.each(lambda core: core.pop("barrier6", "B"))

    await pair.cycles(150)
    for (rank, cable), packets in pair.relayed.items():
        assert await pair.cores[rank].read(CABLES + 16 * cable) == packets
        assert await pair.cores[1 - rank].read(CABLES + 16 * (1 - cable) + 4) == packets
    assert sum(pair.relayed.values()) > 50
    assert await pair.each(lambda core: core.read(STATUS)) == [RUNNING | LOADED] * 2


@on_pair()
async def a_reset_in_the_middle_of_messages_leaves_nothing_behind(pair):
    await pair.start()
    sender, receiver = pair.cores
    sender.open("push0", 65576, 1)
    sender.push("push0", numbers(41))
    receiver.open("pop0", 65576, 0)
    results = receiver.stream("m_axis_pop0_out")
    sender.open("allreduce7", 9)
    sender.push("allreduce7", numbers(9))
    await pair.cycles(250)
    assert await sender.progress(0, 0) == (True, 1, 65535)
    assert await receiver.progress(0, 1) == (True, 0, 65535)
    assert await receiver.progress(0, 0) == (False, 0, 0)

    # The reset comes while packets are on the cables, and while an element waits to be taken.
    sender.push("push0", numbers(300))
    await pair.cycles(40)
    results.set_pause_generator(itertools.repeat(True))
    await pair.cycles(30)
    await receiver.write(COMMAND, RESET)
    await sender.write(COMMAND, RESET)
    assert await receiver.read(STATUS) == DRAINING | OFFERING
    results.set_pause_generator(pauses())
    await sender.stream("s_axis_push0_in").wait()
    await pair.cycles(30)
    assert await receiver.read(STATUS) == DRAINING

    # The receiver's own logic is reset too, and forgets the frame that it had begun.
    results.assert_reset()
    await pair.start()
    await exchange(pair, [25, 3])
    await collectives(pair, 3, root=0)


@on_pair()
async def wrong_use_sets_a_bit_and_disturbs_nothing_else(pair):
    core, other = pair.cores

    async def status_after_clearing():
        status = await core.read(STATUS)
        await core.write(COMMAND, CLEAR)
        return status & ~(QUIET | OFFERING)

    assert await core.read(IDENTITY) == 0x534D4901
    assert await core.read(CAPACITY) == 22 << 16 | CABLE_COUNT << 8 | 32
    await core.write(COMMAND, START)
    assert await status_after_clearing() == NO_TABLES
    for job in (2 << 8 | 2, 33 << 8, 0):
        await core.write(JOB, job)
        assert await status_after_clearing() == BAD_JOB
    await core.write(JOB, 2 << 8)
    await core.write(TABLES, *core.entries()[:-1])
    await core.write(COMMAND, START)
    assert await status_after_clearing() == NO_TABLES
    await core.write(TABLES, core.entries()[-1])
    await core.bus.write(COMMAND, bytes([START]))
    assert await status_after_clearing() == LOADED
    await core.write(COMMAND, START)

    # A rank may begin to send before its peer has been started.
    core.open("pop0", 1, 1)
    await other.load()
    await other.write(COMMAND, START)
    other.open("push0", 1, 0)
    other.push("push0", [77])
    assert await core.pop("pop0") == ([77], [1])

    await core.write(JOB, 2 << 8 | 1)
    await core.write(TABLES, 0)
    assert await status_after_clearing() == RUNNING | LOADED | WHILE_RUNNING

    for port, number, side, opening, elements, fault in [
        ("push0", 0, 0, (3, 2), 3, BAD_PEER),
        ("pop0", 0, 1, (1000, 255), 0, BAD_PEER),
        ("pop0", 0, 1, (3, ANY), 0, MISSING_FORM),
        ("pop1", 1, 1, (3, 1, (0, 1, 1)), 0, BAD_PEER),
        ("broadcast2", 2, 0, (3, 7), 0, BAD_PEER),
        ("gather5", 5, 0, (3, 0, (0, 2, 2)), 3, BAD_GROUP),
        ("gather5", 5, 0, (3, 0, (1, 1, 1)), 3, BAD_GROUP),
        ("gather5", 5, 0, (3, 0, (0, 0, 2)), 3, BAD_GROUP),
        ("alltoall10", 10, 0, (3, 0, REVERSED), 6, MISSING_FORM),
    ]:
        core.open(port, *opening)
        core.push(port, numbers(elements))
        await pair.cycles(25)
        assert await core.read(PORTS + 32 * number + 16 * side) & 0x07000000 == fault, port
        assert await status_after_clearing() == RUNNING | LOADED | fault, port

    await exchange(pair, [9])
    await collectives(pair, 2, root=1)
    assert [status & FAULTS for status in await pair.each(lambda core: core.read(STATUS))] == [0, 0]
