name = "canvas"

version = "1.4.0"

description = "The drawing library that every tool shares."


def commands():
    env.CANVAS_PLUGIN_PATH.append("{root}/plugins")
    env.PYTHONPATH.append("{root}/python")
