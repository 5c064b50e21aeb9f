"""Runs a site's plug-ins for reeve, as a client of the rez package like any other.

Usage: plugin_host.py command NAME [ARGUMENT...], or plugin_host.py FILE, whose JSON request it replaces with the reply.
"""
from __future__ import annotations

import argparse
import getpass
import json
import os
import runpy
import shutil
import signal
import sys
from typing import Any, Callable

from rez.config import config
from rez.exceptions import ReleaseHookCancellingError, RezError, RezPluginError
from rez.plugin_managers import _describe, plugin_manager
from rez.version import Version, VersionRange


def find(request: dict[str, Any]) -> Any:
    found = []
    for name in request["kinds"]:
        kind = plugin_manager._kind(name)
        failed = dict(kind.failures()) if request["load"] else {}
        found += [
            {"kind": name, "name": each, "place": place, "fault": failed.get(each)}
            for each, place in kind.places.items()
        ]
    return found


def run_hook(request: dict[str, Any]) -> Any:
    from rez.packages import get_variant
    from rez.release_hook import create_release_hook

    facts = request["facts"]
    if facts["previous_version"] is not None:
        facts["previous_version"] = Version(facts["previous_version"])
    if request["event"] == "post_release":
        facts["variants"] = [get_variant(each) for each in facts["variants"]]
    hook = create_release_hook(request["name"], request["folder"])
    try:
        getattr(hook, request["event"])(user=getpass.getuser(), **facts)
    except RezError as error:
        return {"cancels": isinstance(error, ReleaseHookCancellingError), "problem": str(error)}
    return None


def claim(request: dict[str, Any]) -> Any:
    from rez.build_system import _claiming
    from rez.packages import get_developer_package

    claiming = {}
    if plugin_manager._kind("build_system").places:
        claiming = _claiming(request["folder"], get_developer_package(request["folder"]))
    return {
        "claiming": [{"name": name, "child": each.child_build_system()} for name, each in claiming.items()],
        "faults": [fault for _, fault in plugin_manager.get_failed_plugins("build_system")],
    }


def build(request: dict[str, Any]) -> Any:
    from rez import build_system
    from rez.build_process import BuildType
    from rez.packages import get_developer_package
    from rez.resolved_context import ResolvedContext

    job, folder = request["job"], request["folder"]
    plugin = plugin_manager.get_plugin_class("build_system", request["name"])
    parser = argparse.ArgumentParser(prog=f"rez build ({request['name']})")
    plugin.bind_cli(parser, parser.add_argument_group(request["name"]))
    options = parser.parse_args(request["words"], argparse.Namespace(**request["options"]))
    package = get_developer_package(folder)
    if request["isComputed"]:
        package = package.get_reevaluated(request["objects"])
    build_system._added_variables.update(request["variables"])
    system = plugin(
        folder, opts=options, package=package, write_build_scripts=options.scripts, verbose=True,
        build_args=request["buildArgs"], child_build_args=request["childArgs"],
    )
    result = system.build(
        context=ResolvedContext.load(request["context"]), variant=package.get_variant(job["index"]),
        build_path=job["buildPath"], install_path=job["installPath"], install=job["install"],
        build_type=BuildType[job["type"]],
    )
    if result.get("success") and job["install"]:
        for file in result.get("extra_files") or ():
            shutil.copy(file, job["installPath"])
    return bool(result.get("success"))


def bind(request: dict[str, Any]) -> Any:
    module = runpy.run_path(request["file"])
    if "bind" not in module:
        raise RezPluginError(f"{request['file']} has no function called bind")
    parser = argparse.ArgumentParser(prog=f"rez bind {request['name']}", description=module["__doc__"])
    if "setup_parser" in module:
        module["setup_parser"](parser)
    wanted = VersionRange(request["range"]) if request["range"] else None
    options = parser.parse_args(request["words"])
    variants = module["bind"](path=request["location"], version_range=wanted, opts=options, parser=parser)
    return [
        {
            "name": each.qualified_package_name,
            "root": each.root,
            "needs": [need.name for need in each.get_requires() if not need.conflict],
        }
        for each in variants or ()
    ]


HANDLERS: dict[str, Callable[[Any], Any]] = {
    "find": find, "hook": run_hook, "claim": claim, "build": build, "bind": bind,
}


def answer(file: str) -> None:
    with open(file, encoding="utf-8") as stream:
        request = json.load(stream)
    os.remove(file)
    # A package's own settings may have changed it.
    if config.plugin_path != request["pluginPath"]:
        config.override("plugin_path", request["pluginPath"])
    try:
        reply = {"result": HANDLERS[request["op"]](request)}
    except Exception as error:
        reply = {"problem": str(error) if isinstance(error, RezPluginError) else _describe(error)}
    with open(file, "w", encoding="utf-8") as stream:
        json.dump(reply, stream)


if __name__ == "__main__":
    del sys.path[0]  # The modules beside this one must not hide a plug-in's own.
    if sys.argv[1] == "command":
        from rez.cli._main import run

        sys.argv = ["rez", *sys.argv[2:]]
        run()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    answer(sys.argv[1])
