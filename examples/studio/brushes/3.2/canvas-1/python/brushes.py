NAME = "brushes"
