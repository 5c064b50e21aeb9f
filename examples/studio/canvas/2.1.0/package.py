name = "canvas"

version = "2.1.0"

description = "The drawing library that every tool shares."


def commands():
    env.CANVAS_PLUGIN_PATH.append("{root}/plugins")
