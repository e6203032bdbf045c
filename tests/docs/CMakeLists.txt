set(script "${CMAKE_CURRENT_SOURCE_DIR}/check_docs.py")
file(GLOB pages CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/README.md" "${PROJECT_SOURCE_DIR}/docs/*.md")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})

execute_process(COMMAND "${Python3_EXECUTABLE}" "${script}" extract "${CMAKE_CURRENT_BINARY_DIR}"
  OUTPUT_VARIABLE programs OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "\n" ";" programs "${programs}")
foreach(program IN LISTS programs)
  get_filename_component(name "${program}" NAME_WE)
  add_executable(docs-${name} "${program}")
  target_link_libraries(docs-${name} PRIVATE cpa::io cpa::precompiled cpa-warnings)
  target_compile_options(docs-${name} PRIVATE -O0)
  add_test(NAME docs-${name} COMMAND docs-${name} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
endforeach()

add_test(NAME docs COMMAND Python3::Interpreter "${script}" run $<TARGET_FILE:cpa-cli>)
