# rez_pip_install(TARGET URL URL [PYTHONDIR DIR] [BINDIR DIR] [PIPARGS ARGUMENT...])
# Installs one Python project, without its dependencies, with the pip on the build's PATH.
include(ReeveInstall)

function(rez_pip_install label)
  cmake_parse_arguments(ARG "" "URL;PYTHONDIR;BINDIR" "PIPARGS" ${ARGN})
  if(NOT ARG_URL)
    message(FATAL_ERROR "rez_pip_install needs a URL, or the path of an archive.")
  endif()
  if(NOT ARG_PYTHONDIR)
    set(ARG_PYTHONDIR python)
  endif()
  if(NOT ARG_BINDIR)
    set(ARG_BINDIR bin)
  endif()
  _reeve_find_program(pip "rez_pip_install found no pip. Add it to the package's build requirements." pip pip3)

  set(stage "${CMAKE_CURRENT_BINARY_DIR}/${label}.pip")
  add_custom_target(${label} ALL
    COMMAND "${CMAKE_COMMAND}" -E remove_directory "${stage}"
    COMMAND "${pip}" install --no-deps --target "${stage}/modules" ${ARG_PIPARGS} "${ARG_URL}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${stage}/modules/bin"
    COMMAND "${CMAKE_COMMAND}" -E rename "${stage}/modules/bin" "${stage}/tools"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    VERBATIM)
  install(DIRECTORY "${stage}/modules/" DESTINATION "${ARG_PYTHONDIR}" USE_SOURCE_PERMISSIONS)
  install(DIRECTORY "${stage}/tools/" DESTINATION "${ARG_BINDIR}" USE_SOURCE_PERMISSIONS)
endfunction()
