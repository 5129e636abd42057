"""An SCI validator in Python, with the loop that any exec: target needs.

Try it with: sci-hammer fuzz "exec:python3 examples/codec.py"
"""
import re
import struct
import sys
import time

FIELD_ELEMENTS = b"\x20\x30\x40\x60\x90"
ADJACENT_SYSTEMS = b"\x01\x50\x70\xc0"
IDENTIFIER = re.compile(rb"[\x20-\x7e\xa0-\xff]*\0*")
ID = "element ID"


def up_to(high, *more):
    return {*range(1, high + 1), *more}


ANY = {0, *up_to(255)}
ROUTE = [ID, ID, up_to(6)]
GAP = set(range(0x0A, 0x10))
# For each message type, its fields: an element ID, or the values that a byte may have.
GENERIC = {0x21: [], 0x22: [], 0x23: [], 0x24: [up_to(254)], 0x26: [], 0x27: [up_to(7)], 0x28: [], 0x29: [], 0x2A: [], 0x2B: [up_to(3)]}
ILS = {
    0x01: [ID, ID, up_to(2)],
    0x02: [ID, ID, up_to(2)],
    0x03: [ID, up_to(0x13, 255) - GAP],
    0x04: [ID, up_to(3)],
    0x05: [ID, up_to(2)],
    0x06: [ID, up_to(8), up_to(3, 255), up_to(255), up_to(255)],
    0x07: ROUTE,
    0x08: [*ROUTE, up_to(4)],
    0x09: [*ROUTE, ID, up_to(4), up_to(2, 255), up_to(3, 255), ANY, ANY, up_to(2, 255)],
    0x0A: [ID, ID],
    0x0B: [ID, up_to(3)],
    0x0C: [ID, *[ANY] * 6, {0x01, 0x0F, 0xFF}],
    0x0D: [ID, up_to(6), up_to(2, 255)],
    0x0E: [ID],
    0x0F: ROUTE,
    0x10: [*ROUTE, up_to(3), up_to(4)],
    0x11: [ID],
    0x12: [ID, up_to(2), up_to(0x18, 255) - GAP],
    0x13: [ID, up_to(2)],
    0x14: [ID, up_to(2)],
    0x15: [ID, up_to(3), up_to(3)],
    0x16: [ID, ID],
}


def has_fields(payload, fields):
    at = 0
    for field in fields:
        if field is ID:
            text = payload[at:at + 20].rstrip(b"\0")
            if not IDENTIFIER.fullmatch(text) or text != text.strip(b" "):
                return False
        elif at >= len(payload) or payload[at] not in field:
            return False
        at += 20 if field is ID else 1
    return at == len(payload)


def accepts(data):
    if len(data) < 43 or data[0] not in FIELD_ELEMENTS + ADJACENT_SYSTEMS:
        return False
    if not IDENTIFIER.fullmatch(data, 3, 23) or not IDENTIFIER.fullmatch(data, 23, 43):
        return False
    protocol, kind, payload = data[0], data[1] | data[2] << 8, data[43:]
    if kind == 0x25:
        return has_fields(payload[:3], [up_to(2), GENERIC[0x24][0], ANY]) and len(payload) == 3 + payload[2] and (payload[0] == 2 or payload[2] == 0)
    if kind == 0x26 and protocol in FIELD_ELEMENTS or 0x28 <= kind <= 0x2A and protocol in ADJACENT_SYSTEMS:
        return False
    if kind in GENERIC:
        return has_fields(payload, GENERIC[kind])
    if protocol == 0x90 and 1 <= kind <= 3:
        return 2 <= len(payload) <= 52 and len(payload) == 1 + payload[0] and set(payload[1:]) <= up_to(2 if kind == 2 else 3)
    return protocol == 0x01 and kind in ILS and has_fields(payload, ILS[kind])


def serve(read, out):
    """The batch protocol: see docs/exec-protocol.md."""
    workload = []
    out.write(b"sci-hammer 1\n")
    out.flush()
    while head := read(9):
        letter, a, b = struct.unpack("<cII", head)
        if letter == b"T":
            stretch = workload[a:a + b]
            start = time.perf_counter_ns()
            accepted = sum(map(accepts, stretch))
            out.write(struct.pack("<cIQI", b"T", 12, time.perf_counter_ns() - start, accepted))
        else:
            offsets = struct.unpack(f"<{a + 1}I", read(4 * (a + 1)))
            read(a)  # The round-trip flags, which a validator has no use for.
            data = read(b)
            telegrams = [data[start:end] for start, end in zip(offsets, offsets[1:])]
            if letter == b"L":
                workload = telegrams
            else:
                out.write(b"".join(b"A" if accepts(telegram) else b"R" for telegram in telegrams))
        out.flush()


if __name__ == "__main__":
    serve(sys.stdin.buffer.read, sys.stdout.buffer)
