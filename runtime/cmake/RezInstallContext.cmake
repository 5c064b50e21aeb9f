# rez_install_context(TARGET FILE [MODE latest] PACKAGES REQUEST... DESTINATION DIR [EXTRA_COMMANDS LINE...])
# Installs FILE, which bash sources to enter a resolve, and the resolve's graph as FILE.dot.
include(ReeveInstall)
get_filename_component(_REEVE_PROGRAM "${CMAKE_CURRENT_LIST_DIR}/../../bin/reeve" ABSOLUTE)

function(rez_install_context label name)
  cmake_parse_arguments(ARG "" "MODE;DESTINATION" "PACKAGES;EXTRA_COMMANDS" ${ARGN})
  _reeve_prepare_install(rez_install_context ARG_PACKAGES)
  if(ARG_MODE AND NOT ARG_MODE STREQUAL "latest")
    message(FATAL_ERROR "rez_install_context has only the MODE latest. Name older versions in PACKAGES.")
  endif()
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${label}.context")
  list(JOIN ARG_EXTRA_COMMANDS "\n" extra)
  file(WRITE "${folder}/extra" "${extra}\n")
  # From standard input, so that the code names no file in the build folder.
  add_custom_target(${label} ALL
    COMMAND "${_REEVE_PROGRAM}" env ${ARG_PACKAGES} -o resolved.rxt
    COMMAND "${_REEVE_PROGRAM}" context - --interpret -f bash < resolved.rxt > "${name}"
    COMMAND cat extra >> "${name}"
    COMMAND "${_REEVE_PROGRAM}" context resolved.rxt --print-graph > "${name}.dot"
    WORKING_DIRECTORY "${folder}"
    VERBATIM)
  install(FILES "${folder}/${name}" "${folder}/${name}.dot" DESTINATION "${ARG_DESTINATION}")
endfunction()
