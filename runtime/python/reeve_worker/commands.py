"""Runs one phase of one package with the names of rex bound."""
from __future__ import annotations

from rez._functions import Fields, bind_functions

from .packages import VariantBinding
from .sources import compile_body, compile_body_text, compile_string

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rez._environment import Recorder

    from .context import Context
    from .packages import Variant


def run_script(script: dict[str, Any], variant: Variant, recorder: Recorder) -> None:
    context = variant.context
    this = VariantBinding(variant)
    objects = script.get("own", {}).get("objects", {})
    namespace = {
        **context.bindings,
        "resolve": context.resolve,
        "this": this,
        "version": this.version,
        "root": variant.root,
        "base": variant.base,
        **{name: Fields(fields) for name, fields in objects.items()},
    }
    bind_functions(namespace, recorder)
    code = script["code"]
    if isinstance(code, str):
        compiled = compile_string(code)
    elif code["body"] is not None:
        compiled = compile_body_text(code["body"], variant.definition_source["file"], script["phase"], code["line"])
    else:
        function = variant._defined()[script["phase"]]
        namespace.update(variant.included_modules(function))
        compiled = compile_body(function, variant.definition_source)
    exec(compiled, namespace)


def run_loose_code(code: str, context: Context, recorder: Recorder) -> None:
    """Commands that belong to no package."""
    namespace = {**context.bindings, "resolve": context.resolve}
    bind_functions(namespace, recorder)
    exec(compile_string(code), namespace)
