# rez_install_cmake([AUTO] DESTINATION DIR [INCLUDE_DIRS DIR...] [LIBRARY_DIRS DIR...] [LIBRARIES NAME...]
#                   [DEFINITIONS FLAG...] [CUSTOM_STRING TEXT] [USE_SYSTEM_INCLUDE_DIRS])
# Installs NAME.cmake, which tells rez_find_packages how to use this package.
set(_REEVE_WRITE_MODULE "${CMAKE_CURRENT_LIST_DIR}/ReeveWriteModule.cmake")

function(rez_install_cmake)
  set(lists INCLUDE_DIRS LIBRARY_DIRS LIBRARIES DEFINITIONS CUSTOM_STRING)
  cmake_parse_arguments(ARG "AUTO;USE_SYSTEM_INCLUDE_DIRS" "DESTINATION" "${lists}" ${ARGN})
  if(NOT ARG_DESTINATION AND NOT ARG_AUTO)
    message(FATAL_ERROR "rez_install_cmake needs a DESTINATION, or AUTO.")
  endif()
  # It is written at install time, when AUTO can see the libraries.
  foreach(key IN LISTS lists ITEMS AUTO USE_SYSTEM_INCLUDE_DIRS DESTINATION)
    install(CODE "set(ARG_${key} [==[${ARG_${key}}]==])")
  endforeach()
  install(SCRIPT "${_REEVE_WRITE_MODULE}")
endfunction()
