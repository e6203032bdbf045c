add_test(NAME command COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/command_test.py")
set_tests_properties(command PROPERTIES ENVIRONMENT "CPA=$<TARGET_FILE:cpa-cli>")

add_test(NAME command-corpus COMMAND Python3::Interpreter
  "${CMAKE_CURRENT_SOURCE_DIR}/corpus_rows.py" $<TARGET_FILE:cpa-cli> "${CPA_CORPUS}")
set_tests_properties(command-corpus PROPERTIES SKIP_RETURN_CODE 77)
