"""Markets with known, very large lattices. The benchmarks use them too."""

from itertools import islice


def irving_leather(n):
    """The family with exponentially many stable matchings; `n` is a power of two."""
    left = {i: [i ^ j for j in range(n)] for i in range(n)}
    return {"left": left, "right": {i: row[::-1] for i, row in left.items()}}


def swaps(gaps):
    """Independent two-couple swaps. Each (rise, fall) is what one does to the two sides' costs.

    Both must be 2 or more. Settled couples pad the lists to make the gaps.
    """
    padding = range(max(max(gap) for gap in gaps))
    left = {f"f{i}": [f"g{i}"] for i in padding}
    right = {f"g{i}": [f"f{i}"] for i in padding}
    for k, (rise, fall) in enumerate(gaps):
        a, b, x, y = (f"{letter}{k}" for letter in "abxy")
        left[a], left[b] = [x, *(f"g{i}" for i in range(rise - 2)), y], [y, x]
        right[x], right[y] = [b, *(f"f{i}" for i in range(fall - 2)), a], [a, b]
    return {"left": left, "right": right}


def padded(arguments, rng, widest):
    """The same lattice with random rank gaps, made by settled couples between the choices."""
    spare = len(arguments["left"]) * widest

    def side(lists, own, other):
        spaced = {f"{own}{k}": [f"{other}{k}"] for k in range(spare)}
        for name, row in lists.items():
            padding = (f"{other}{k}" for k in range(spare))
            spaced[name] = []
            for choice in row:
                spaced[name] += [*islice(padding, rng.randint(0, widest)), choice]
        return spaced

    return {"left": side(arguments["left"], "f", "g"), "right": side(arguments["right"], "g", "f")}
