"""The release of rez that reeve matches. src/domain/product/versions.ts has the same, and a test compares them."""
_rez_version = "3.4.0"
