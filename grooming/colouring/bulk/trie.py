"""Building the trie of sub-paths that `bounds.subpaths.Subpaths` describes."""

from typing import Any

_SPREAD = 2_654_435_761  # Knuth's multiplier, for hashing


def build_trie(traffic: Any, g: int, depth: int, trie: Any, scratch: Any) -> int:
    """Fill in the sub-paths of up to `depth` links, and return their number, or 0 if there is no room.

    A sub-path is numbered after both of those that it extends. Numbers 2k + 1 and 2k + 2 are the two
    directions of one. `children` is a hash table of them, by `without_last` and `last_port`, whose size
    is a power of two.
    """
    ports, starts, route_units, route_large = traffic
    hops, last_port, without_last, without_first, units, segments = trie
    children, missing, large, left, right = scratch

    def slot_of(head: int, port: int) -> int:
        slot = (head + (port * _SPREAD >> 8)) & (len(children) - 1)
        while children[slot] and (without_last[children[slot]] != head or last_port[children[slot]] != port):
            slot = (slot + _SPREAD) & (len(children) - 1)
        return slot

    count = 1
    for route in range(len(starts) - 1):
        at = 0
        for hop in range(starts[route], starts[route + 1]):
            port, head, waiting = ports[hop], without_first[at] if hop - starts[route] >= depth else at, 0
            while True:
                at = children[slot_of(head, port)]
                if at:
                    break
                missing[waiting] = head
                waiting += 1
                if not head:
                    break
                head = without_first[head]
            if count + 2 * waiting > len(hops):
                return 0
            # Each new sub-path comes after its tails, and is followed by itself in the other direction.
            while waiting:
                waiting -= 1
                head = missing[waiting]
                back_head, back_tail = max(0, ((at - 1) ^ 1) + 1), max(0, ((head - 1) ^ 1) + 1)
                back_port = last_port[back_tail] if head else port ^ 1
                without_last[count], without_last[count + 1] = head, back_head
                without_first[count], without_first[count + 1] = at, back_tail
                last_port[count], last_port[count + 1] = port, back_port
                for number in range(count, count + 2):
                    hops[number] = hops[head] + 1
                    children[slot_of(without_last[number], last_port[number])] = number
                at, count = count, count + 2
            units[at] += route_units[route]
            large[at] += route_large[route]

    # So far, a route is counted in one direction, and only on the longest sub-path at each of its steps.
    for number in range(count - 1, 0, -1):
        units[without_first[number]] += units[number]
        large[without_first[number]] += large[number]
    for number in range(1, count, 2):
        units[number] = units[number + 1] = units[number] + units[number + 1]
        large[number] = large[number + 1] = large[number] + large[number + 1]
    for number in range(count - 1, 0, -1):
        need = segments[number] = max(-(-units[number] // g), large[number], left[number], right[number])
        left[without_first[number]] += need
        right[without_last[number]] += need
    return count
