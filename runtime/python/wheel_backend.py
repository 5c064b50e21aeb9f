"""Builds the wheel of the rez package, with a note of the reeve that it came from."""
from __future__ import annotations

import base64
import hashlib
import json
import os
import shutil
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent


def _installation() -> str:
    launcher = os.environ.get("REEVE_COMMAND") or str(HERE.parents[1] / "bin" / "reeve")
    if not os.path.exists(launcher):
        raise SystemExit("error: pip builds from a copy of this folder\nhint: name the reeve command in REEVE_COMMAND")
    built_with = Path(launcher).resolve().parents[1] / "dist" / "node"
    node = str(built_with) if built_with.exists() else shutil.which("node") or ""
    return json.dumps({"format": 1, "launcher": launcher, "node": os.environ.get("REEVE_NODE") or node})


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    version = (HERE / "rez" / "utils" / "_version.py").read_text().split('"')[-2] + "+reeve"
    info = f"rez-{version}.dist-info"
    sources = [*sorted(HERE.glob("rez*/**/*.py")), HERE / "rez" / "py.typed"]
    files = {path.relative_to(HERE).as_posix(): path.read_bytes() for path in sources}
    texts = {
        "rez/installation.json": _installation(),
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: rez\nVersion: {version}\nRequires-Python: >=3.7\n"
        "Summary: rez's Python API, as a client of reeve\n",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nGenerator: reeve\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    files.update({name: text.encode() for name, text in texts.items()})
    name = f"rez-{version}-py3-none-any.whl"
    with zipfile.ZipFile(os.path.join(wheel_directory, name), "w") as wheel:
        record = f"{info}/RECORD,,\n"
        for path, content in files.items():
            wheel.writestr(path, content)
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
            record += f"{path},sha256={digest},{len(content)}\n"
        wheel.writestr(f"{info}/RECORD", record)
    return name
