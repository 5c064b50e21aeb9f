"""The default of each setting, as an attribute."""
from __future__ import annotations

from rez._transport import call

globals().update(call("site.defaults", {}))
