"""The source of chance."""

import numpy as np

from evenmatch.core.arrays import Ints


class Lots:
    """All the chance in one run.

    It uses only the generator's raw bits, which NumPy keeps the same from version to version,
    so that a saved seed repeats its result.
    """

    def __init__(self, seed: int) -> None:
        self._bits = np.random.PCG64(seed)

    def order(self, count: int) -> Ints:
        """The numbers below `count`, shuffled."""
        return np.argsort(self._bits.random_raw(count))

    def orders(self, rows: int, count: int) -> Ints:
        """So many rows of `order`."""
        return np.argsort(self._bits.random_raw((rows, count)), axis=1)

    def pick(self, count: int) -> int:
        """One of the numbers below `count`, however large, each exactly as likely."""
        bits = (count - 1).bit_length()
        while True:
            words = self._bits.random_raw(-(-bits // 64)).astype("<u8")
            number = int.from_bytes(words.tobytes(), "little") % (1 << bits)
            if number < count:
                return number

    def words(self, count: int) -> Ints:
        """Random numbers of 32 bits."""
        return (self._bits.random_raw(count) >> 32).astype(np.int64)

    def happens(self, chance: float) -> bool:
        return self.pick(2**53) < chance * 2**53
