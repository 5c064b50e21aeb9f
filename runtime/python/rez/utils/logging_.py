"""Messages on standard error, through the logger called rez."""
from __future__ import annotations

import logging
from typing import Callable

logger = logging.getLogger(__name__)

_top = logging.getLogger("rez")
if not _top.handlers:
    _handler = logging.StreamHandler()
    _handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)-8s %(message)s", "%X"))
    _top.addHandler(_handler)
    _top.setLevel(logging.DEBUG)
    _top.propagate = False

print_debug = logger.debug
print_info = logger.info
print_warning = logger.warning
print_error = logger.error
print_critical = logger.critical


class _Printer:
    """False, and silent, when it is not enabled."""

    def __init__(self, enabled: bool, show: Callable[..., None]) -> None:
        self._show = show if enabled else None

    def __call__(self, msg: object, *args: object) -> None:
        if self._show:
            self._show(msg, *args)

    def __bool__(self) -> bool:
        return self._show is not None


def _printers(show: Callable[..., None]) -> Callable[..., _Printer]:
    return lambda enabled=True: _Printer(enabled, show)


get_debug_printer = _printers(print_debug)
get_info_printer = _printers(print_info)
get_warning_printer = _printers(print_warning)
get_error_printer = _printers(print_error)
get_critical_printer = _printers(print_critical)
