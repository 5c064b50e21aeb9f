# rez_project() names the project after the package, unless it has named itself.
macro(rez_project)
  # CMake gives this name to a project that never calls project().
  if(PROJECT_NAME STREQUAL "Project")
    project($ENV{REZ_BUILD_PROJECT_NAME})
  endif()
endmacro()
