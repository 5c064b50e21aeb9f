"""The parts of the worker. src/domain/python/protocol.ts describes its messages."""
