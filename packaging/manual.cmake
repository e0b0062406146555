# Writes nurbify.1 in the current folder. Its commands and flags come from the program's own --help.
cmake_minimum_required(VERSION 3.25)

foreach(command fit compare clean parameterize info)
  execute_process(COMMAND ${NURBIFY} ${command} --help OUTPUT_VARIABLE help COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX REPLACE "\nExit status:[^\n]*" "" help "${help}")
  string(REGEX REPLACE "\n   +" "  " help "${help}")  # the description of a long flag has a line of its own
  string(REGEX REPLACE "\nUsage: ([^\n]*)" ":\n.B \\1" help "${help}")
  string(REGEX REPLACE "\n\n([A-Z][^\n]*):" "\n.PP\n.I \\1" help "${help}")
  string(REGEX REPLACE "\n  ([^ \n]+( [^ \n]+)*) +" "\n.TP\n.B \\1\n\\\\&" help "${help}")
  string(REPLACE "-" "\\-" help "${help}")
  string(STRIP "${help}" help)
  string(APPEND COMMANDS ".SS ${command}\n${help}\n")
endforeach()
string(STRIP "${COMMANDS}" COMMANDS)
configure_file(${CMAKE_CURRENT_LIST_DIR}/nurbify.1.in nurbify.1 @ONLY)
