add_test(NAME command COMMAND Python3::Interpreter -B
  -m unittest discover -s "${CMAKE_CURRENT_SOURCE_DIR}" -p "*_test.py")
set_tests_properties(command PROPERTIES ENVIRONMENT "CPA=$<TARGET_FILE:cpa-cli>")

foreach(name rows certificates programs)
  add_test(NAME command-corpus-${name} COMMAND Python3::Interpreter
    "${CMAKE_CURRENT_SOURCE_DIR}/corpus_${name}.py" $<TARGET_FILE:cpa-cli> "${CPA_CORPUS}")
  set_tests_properties(command-corpus-${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
