"""What one task leaves for later ones. The server keeps it, and only workers look inside."""

import pickle
import secrets
from collections import OrderedDict
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")

_MOST_OPEN = 4
#: A result that is still open here still has its explanations.
_open: OrderedDict[str, Any] = OrderedDict()


class Parcel(Generic[Value]):
    def __init__(self, value: Value) -> None:
        self._key, self._data = secrets.token_hex(), pickle.dumps(value)
        self._keep_open(value)

    def opened(self) -> Value:
        value: Value = _open.pop(self._key) if self._key in _open else pickle.loads(self._data)
        self._keep_open(value)
        return value

    def _keep_open(self, value: Value) -> None:
        _open[self._key] = value
        if len(_open) > _MOST_OPEN:
            _open.popitem(last=False)
