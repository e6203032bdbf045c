# Checks with Storm and umbi, which are skipped unless Python3_EXECUTABLE has requirements.txt.

function(cpa_add_tool_test name)
  add_test(NAME tools-${name} COMMAND
    Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/run.py" $<TARGET_FILE:cpa-cli> ${ARGN})
  set_tests_properties(tools-${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

cpa_add_tool_test(files files)
cpa_add_tool_test(quotients quotients "--corpus=${CPA_CORPUS}" --max-states=1000)
cpa_add_tool_test(programs programs "--corpus=${CPA_CORPUS}" --max-states=15000)
