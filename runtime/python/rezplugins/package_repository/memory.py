from rez._memory_repository import MemoryPackageRepository, MemoryVariantResource

__all__ = ["MemoryPackageRepository", "MemoryVariantResource"]
