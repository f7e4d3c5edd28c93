"""Settles the arcs whose net cost is not 0, as every best flow uses them alike."""

from evenmatch.runtime.kernels import kernel
from evenmatch.solvers.flowing.counting.links import Links, end_of, settle
from evenmatch.solvers.flowing.counting.searching import Count, Nodes, net_cost


@kernel
def settle_few(links: Links, nodes: Nodes, count: Count, n_priced: int, most: int) -> int:
    """It reads only the counted arcs and the priced nodes. It says how many, up to `most`."""
    settled = 0
    for arc in range(count.first, count.end):
        if links.is_settled[arc]:
            continue
        if net_cost(nodes, count, 2 * arc, end_of(links, 2 * arc + 1), end_of(links, 2 * arc)):
            settle(links, 2 * arc)
            settled += 1
            if settled == most:
                return settled
    for node in nodes.priced[:n_priced]:
        slot = links.borders[4 * node]
        while slot < links.borders[4 * node + 3]:
            if not net_cost(nodes, count, links.half[slot], node, links.other[slot]):
                slot += 1
                continue
            settle(links, links.half[slot])  # another takes its slot
            slot, settled = max(slot, links.borders[4 * node]), settled + 1
            if settled == most:
                return settled
    return settled


@kernel
def settle_many(links: Links, nodes: Nodes, count: Count) -> int:
    """It reads every arc, but in sequence. It says how many."""
    settled = 0
    for node in range(len(nodes.price)):
        first = kept = links.borders[4 * node]
        for border in range(4 * node + 1, 4 * node + 4):
            for slot in range(first, links.borders[border]):
                half, other = links.half[slot], links.other[slot]
                if net_cost(nodes, count, half, node, other):
                    links.is_settled[half >> 1], settled = True, settled + 1
                    continue
                if kept != slot:
                    links.half[kept], links.other[kept], links.slot[half] = half, other, kept
                kept += 1
            first, links.borders[border] = links.borders[border], kept
    return settled // 2
