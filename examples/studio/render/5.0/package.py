name = "render"

version = "5.0"

description = "A tool that cannot share an environment with sketch."

requires = ["canvas-2"]
