"""Sets of small numbers, such as facts, as Python ints with one bit for each."""

import cython


def members(facts: int) -> list[int]:
    data: bytes = facts.to_bytes((facts.bit_length() + 7) // 8, "little")
    found = []
    byte: cython.uchar
    base: cython.longlong = 0
    for byte in data:
        if byte:
            for bit in range(8):
                if byte >> bit & 1:
                    found.append(base + bit)
        base += 8
    return found


def bitset(facts: list[int]) -> int:
    data: bytearray = bytearray(max(facts, default=0) // 8 + 1)
    fact: cython.uint
    for fact in facts:
        data[fact >> 3] |= 1 << (fact & 7)
    return int.from_bytes(data, "little")
