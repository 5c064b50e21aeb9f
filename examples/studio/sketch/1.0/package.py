name = "sketch"

version = "1.0"

description = "A tool that is not ready for canvas 2."

requires = ["canvas-1", "brushes-3+"]

tools = ["sketch"]


def commands():
    env.PATH.prepend("{root}/bin")
    env.SKETCH_VERSION = "{version}"
