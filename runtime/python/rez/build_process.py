"""Whether a build is a developer's own, or part of a release."""
from enum import Enum


class BuildType(Enum):
    local = 0
    central = 1
