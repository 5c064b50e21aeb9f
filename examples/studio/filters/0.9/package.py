name = "filters"

version = "0.9"

description = "A plugin whose commands are free Python, so it needs python3."

requires = ["canvas"]


def commands():
    if resolve.canvas.version.major < 2 and undefined("FILTERS_MODE"):
        env.FILTERS_MODE = "legacy"
