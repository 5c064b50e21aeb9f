# rez_install_python(TARGET FILES FILE... [RELATIVE DIR] DESTINATION DIR [BIN PYTHON] [LOCAL_SYMLINK])
include(InstallFiles)

function(rez_install_python label)
  cmake_parse_arguments(ARG "LOCAL_SYMLINK" "RELATIVE;DESTINATION;BIN" "FILES" ${ARGN})
  _reeve_prepare_install(rez_install_python ARG_FILES)
  if(as_link)
    rez_install_files(${ARG_FILES} RELATIVE "${ARG_RELATIVE}" DESTINATION "${ARG_DESTINATION}" LOCAL_SYMLINK)
    add_custom_target(${label})
    return()
  endif()
  rez_install_files(${ARG_FILES} RELATIVE "${ARG_RELATIVE}" DESTINATION "${ARG_DESTINATION}")

  if(NOT ARG_BIN)
    _reeve_find_program(ARG_BIN "rez_install_python found no Python. Add python to the package's requirements."
      python python3)
  endif()
  set(all_compiled "")
  foreach(file IN LISTS ARG_FILES)
    get_filename_component(source "${file}" ABSOLUTE)
    get_target_filepath("${file}" "${ARG_RELATIVE}" "${ARG_DESTINATION}" target)
    get_filename_component(folder "${target}" DIRECTORY)
    set(compiled "${CMAKE_CURRENT_BINARY_DIR}/${label}.compiled/${target}c")
    get_filename_component(compiled_folder "${compiled}" DIRECTORY)
    add_custom_command(
      OUTPUT "${compiled}"
      DEPENDS "${source}"
      COMMAND "${CMAKE_COMMAND}" -E make_directory "${compiled_folder}"
      COMMAND "${ARG_BIN}" -c "import py_compile as c, sys; sys.exit(c.compile(sys.argv[1], sys.argv[2], doraise=True) and 0)"
              "${source}" "${compiled}"
      VERBATIM)
    list(APPEND all_compiled "${compiled}")
    if("$ENV{REZ_BUILD_INSTALL_PYC}")
      install(FILES "${compiled}" DESTINATION "${folder}" PERMISSIONS ${permissions})
    endif()
  endforeach()
  add_custom_target(${label} ALL DEPENDS ${all_compiled})
endfunction()

function(install_python)
  rez_install_python(${ARGN})
endfunction()
