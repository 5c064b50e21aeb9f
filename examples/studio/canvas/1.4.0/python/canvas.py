NAME = "canvas"
