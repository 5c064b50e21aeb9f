"""Resolves a request in the example studio, and starts its first package's tool: reeve python launcher.py sketch"""
import os
import sys

from rez.exceptions import RezError
from rez.resolved_context import ResolvedContext

STUDIO = os.path.join(os.path.dirname(os.path.abspath(__file__)), "studio")


def launch(request):
    context = ResolvedContext(request, package_paths=[STUDIO])
    if not context.success:
        return context.failure_description
    print([variant.qualified_package_name for variant in context.resolved_packages], flush=True)
    tool = context.requested_packages()[0].name
    return context.execute_shell(command=[tool], block=False).wait()


try:
    sys.exit(launch(sys.argv[1:] or ["sketch"]))
except RezError as error:
    sys.exit(f"error: {error}")
