name = "brushes"

version = "3.2"

description = "A plugin with one build for each major version of canvas."

variants = [["canvas-1"], ["canvas-2"]]


def commands():
    env.CANVAS_PLUGIN_PATH.append("{root}")
    env.PYTHONPATH.append("{root}/python")
