# What the install functions share.
include_guard(GLOBAL)

set(REZ_FILE_INSTALL_PERMISSIONS OWNER_READ GROUP_READ WORLD_READ)
set(REZ_EXECUTABLE_FILE_INSTALL_PERMISSIONS ${REZ_FILE_INSTALL_PERMISSIONS} OWNER_EXECUTE GROUP_EXECUTE WORLD_EXECUTE)

# Checks the parsed arguments ARG_*, and sets `permissions` and `as_link` from them.
macro(_reeve_prepare_install caller sources)
  if("${ARG_DESTINATION}" STREQUAL "")
    message(FATAL_ERROR "${caller} needs a DESTINATION.")
  endif()
  if("${${sources}}" STREQUAL "")
    message(FATAL_ERROR "${caller} was given nothing to install.")
  endif()
  set(permissions ${REZ_FILE_INSTALL_PERMISSIONS})
  if(ARG_EXECUTABLE)
    set(permissions ${REZ_EXECUTABLE_FILE_INSTALL_PERMISSIONS})
  endif()
  # A release must not depend on a developer's checkout.
  set(as_link OFF)
  if(ARG_LOCAL_SYMLINK AND NOT REZ_BUILD_TYPE STREQUAL "central")
    set(as_link ON)
  endif()
endmacro()

# Sets `result` to the first program on the build's PATH that has one of the further names, or stops with `complaint`.
function(_reeve_find_program result complaint)
  # Not cached, since a later build in this folder may have resolved another one.
  unset(_reeve_program CACHE)
  find_program(_reeve_program NAMES ${ARGN} NAMES_PER_DIR NO_CMAKE_PATH NO_CMAKE_ENVIRONMENT_PATH)
  if(NOT _reeve_program)
    message(FATAL_ERROR "${complaint}")
  endif()
  set(${result} "${_reeve_program}" PARENT_SCOPE)
endfunction()

# Sets `result` to where a source file goes: below `destination`, with its path from `relative`.
function(get_target_filepath file relative destination result)
  get_filename_component(whole "${file}" ABSOLUTE)
  get_filename_component(top "${relative}" ABSOLUTE)
  file(RELATIVE_PATH below "${top}" "${whole}")
  set(${result} "${destination}/${below}" PARENT_SCOPE)
endfunction()

function(_reeve_install_link source target)
  get_filename_component(source "${source}" ABSOLUTE)
  get_filename_component(target "${target}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
  get_filename_component(folder "${target}" DIRECTORY)
  _reeve_drop_link("${target}")
  install(CODE "
    file(MAKE_DIRECTORY [==[${folder}]==])
    file(REMOVE_RECURSE [==[${target}]==])
    file(CREATE_LINK [==[${source}]==] [==[${target}]==] SYMBOLIC)")
endfunction()

# Installing through a link would write into the source. So a link at `target` goes, and each linked folder on the way
# there becomes a folder of links.
function(_reeve_drop_link target)
  get_filename_component(target "${target}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
  get_filename_component(folder "${target}" DIRECTORY)
  file(RELATIVE_PATH way "${CMAKE_INSTALL_PREFIX}" "${folder}")
  string(REPLACE "/" ";" steps "${way}")
  if(way MATCHES "^\\.\\.(/|$)")
    set(steps "")
  endif()
  set(above "${CMAKE_INSTALL_PREFIX}")
  foreach(step IN LISTS steps)
    string(APPEND above "/${step}")
    install(CODE "
      set(_reeve_folder [==[${above}]==])" CODE [==[
      if(IS_SYMLINK "${_reeve_folder}" AND IS_DIRECTORY "${_reeve_folder}")
        get_filename_component(_reeve_real "${_reeve_folder}" REALPATH)
        file(GLOB _reeve_names RELATIVE "${_reeve_real}" "${_reeve_real}/*")
        file(REMOVE "${_reeve_folder}")
        file(MAKE_DIRECTORY "${_reeve_folder}")
        foreach(_reeve_name IN LISTS _reeve_names)
          file(CREATE_LINK "${_reeve_real}/${_reeve_name}" "${_reeve_folder}/${_reeve_name}" SYMBOLIC)
        endforeach()
      endif()]==])
  endforeach()
  install(CODE "
    if(IS_SYMLINK [==[${target}]==])
      file(REMOVE [==[${target}]==])
    endif()")
endfunction()
