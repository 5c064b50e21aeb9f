"""Asks the orderers that settings files have registered."""
from __future__ import annotations

import json
from typing import Any

from rez import package_order

from .faults import describe_fault
from .settings import run_once

_made: dict[tuple[type, str], package_order.PackageOrder] = {}


def order(request: dict[str, Any]) -> Any:
    files = [source["file"] for source in request["files"]]
    pod = request["orderer"]
    try:
        for source in request["files"]:
            run_once(source)
        if pod["type"] not in package_order._registered:
            return {"result": None}
        key = (package_order._registered[pod["type"]], json.dumps(pod))
        if key not in _made:
            _made[key] = package_order.from_pod(pod)
        return {"result": package_order._answer(_made[key], request)}
    except BaseException as error:
        file = next((each for each in files if describe_fault(error, each)["line"]), files[-1])
        return {"file": file, "fault": describe_fault(error, file)}
