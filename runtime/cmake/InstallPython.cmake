include(RezInstallPython)
