"""Helpers for the modules of `bind_module_path`."""
