"""One function for each kind of request. Whatever a package raises becomes a fault in the reply."""
from __future__ import annotations

from rez._environment import Recorder
from rez._package_bases import VARIANT_ATTRIBUTES
from rez.config import config

from .channel import ask
from .commands import run_loose_code, run_script
from .context import Context
from .definitions import HOOK_FUNCTIONS, Loading, load_definition
from .faults import describe_fault
from .packages import Package, Variant
from .settings import environ_changes, read_settings
from .sources import STRING_CODE
from .values import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable


def handle(request: dict[str, Any]) -> Any:
    if request["op"] == "commands":
        return _commands(request)
    if request["op"] == "order":
        from .ordering import order

        return order(request)
    if request["op"] == "check":
        from .checking import check

        return check(request)
    handlers: dict[str, Callable[[Any], Any]] = {"definition": _definition, "settings": read_settings, "late": _late}
    if request["op"] not in handlers:
        from . import building, vee  # No launch needs them, and their imports take time.

        handlers = {**building.HANDLERS, **vee.HANDLERS}
    try:
        return {"result": handlers[request["op"]](request)}
    except BaseException as error:  # sys.exit() in a package is its fault too.
        return {"fault": describe_fault(error, request.get("variant", request)["source"]["file"])}


def _definition(request: dict[str, Any]) -> Any:
    with Loading(request.get("importPaths", [])):
        return {name: encode(value) for name, value in load_definition(request["source"]).items()}


def _late(request: dict[str, Any]) -> Any:
    name = request["attribute"]
    kind = Variant if name in VARIANT_ATTRIBUTES and not request["ofPackage"] else Package
    this = kind._from_wire(request["variant"], Context(request["context"], request["inContext"]))
    return encode(this._defined()[name] if name in HOOK_FUNCTIONS else this._late_value(name))


def _commands(request: dict[str, Any]) -> Any:
    context = Context(request["context"])
    recorder = Recorder(ask)
    fault = None
    for script in request["scripts"]:
        recorder.step = script["step"]
        variant = Variant._from_wire(script["own"]["variant"], context) if "own" in script else None
        variant = variant or context.variants.get(script["name"])
        try:
            if variant:
                run_script(script, variant, recorder)
            else:
                run_loose_code(script["code"], context, recorder)
        except BaseException as error:
            fault = describe_fault(error, variant.definition_source["file"] if variant else STRING_CODE)
            if not config.catch_rex_errors:
                import traceback

                fault["problem"] = f"{fault['problem']}\n{traceback.format_exc().rstrip()}"
            break
    return {**recorder.take_progress(), "environ": environ_changes(), "fault": fault}
