# smi_target(NAME TOPOLOGY HOST_SOURCE "A.cl;B.cl" RANKS [READ_LIMIT [MAX_RANKS [RENDEZVOUS]]]
#            [INCLUDE_DIRECTORIES dir...] [DEFINES name[=value]...])
#
# Builds into the folder NAME. smi leaves a file alone when its content would not change, so each step below
# may run often, and still sets off only the work that the change requires.

# Sets `flags` from what follows RANKS.
function(_smi_flags name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "INCLUDE_DIRECTORIES;DEFINES")
  set(flags)
  foreach(flag value IN ZIP_LISTS _smi_optional_flags arg_UNPARSED_ARGUMENTS)
    if(NOT DEFINED flag)
      message(FATAL_ERROR "smi_target(${name}) has too many arguments, from \"${value}\" on.")
    elseif(NOT DEFINED value)
      break()
    elseif(NOT flag STREQUAL --p2p-rendezvous)
      list(APPEND flags "${flag}=${value}")
    elseif(NOT value)
      list(APPEND flags "${flag}=off")
    endif()
  endforeach()

  get_directory_property(inherited INCLUDE_DIRECTORIES)
  foreach(folder IN LISTS arg_INCLUDE_DIRECTORIES inherited ITEMS . "${CMAKE_CURRENT_BINARY_DIR}")
    if(NOT folder MATCHES "^\\$<")
      get_filename_component(folder "${folder}" ABSOLUTE)
    endif()
    list(APPEND flags "--include=${folder}")
  endforeach()
  list(TRANSFORM arg_DEFINES PREPEND --define=)
  set(flags ${flags} ${arg_DEFINES} PARENT_SCOPE)
endfunction()

# Sets `programs` to the names of the kernel files, and those that the topology gives its FPGAs.
function(_smi_programs topology kernels)
  set(programs)
  if(EXISTS "${topology}")
    file(READ "${topology}" text)
    string(REGEX MATCHALL "\"[ \t\r\n]*:[ \t\r\n]*\"[A-Za-z0-9_.+-]+\"" programs "${text}")
    list(TRANSFORM programs REPLACE "^\"[^\"]*\"(.*)\"$" "\\1")
    list(TRANSFORM programs REPLACE "\\.(cl|json)$" "")
  endif()
  foreach(kernel IN LISTS kernels)
    get_filename_component(program "${kernel}" NAME_WLE)
    list(APPEND programs "${program}")
  endforeach()
  list(REMOVE_DUPLICATES programs)
  set(programs "${programs}" PARENT_SCOPE)
endfunction()

function(smi_target name topology host_sources kernel_sources ranks)
  if(NOT ranks MATCHES "^[1-9][0-9]*$")
    message(FATAL_ERROR "smi_target(${name}) needs the number of ranks after the kernels, not \"${ranks}\". "
                        "Several kernels are one quoted list: \"a.cl;b.cl\".")
  endif()
  get_filename_component(topology "${topology}" ABSOLUTE)
  set(kernels)
  foreach(kernel IN LISTS kernel_sources)
    get_filename_component(kernel "${kernel}" ABSOLUTE)
    list(APPEND kernels "${kernel}")
  endforeach()
  set(_smi_optional_flags --consecutive-read-limit --max-ranks --p2p-rendezvous)
  _smi_flags(${name} ${ARGN})
  _smi_programs("${topology}" "${kernels}")

  # Every step gets these, so that emulation and synthesis compile the same program.
  list(TRANSFORM SMI_AOC_FLAGS PREPEND --aoc-flag= OUTPUT_VARIABLE aoc_flags)
  if(NOT SMI_DEFAULT_AOC_FLAGS)
    list(APPEND aoc_flags --no-default-aoc-flags)
  endif()

  set(output "${CMAKE_CURRENT_BINARY_DIR}/${name}")
  set(build ${SMI_COMMAND} build "${topology}" ${kernels} -o "${output}" ${flags} ${aoc_flags})
  list(GET SMI_COMMAND 1 smi)

  set(generated "${output}/sources.d")
  add_custom_command(
    OUTPUT "${generated}"
    BYPRODUCTS "${output}/smi_generated_host.c"
    COMMAND ${build} --target sources --depfile "${generated}" --depfile-format cmake
    COMMAND "${CMAKE_COMMAND}" -DNAME=${name} -DRANKS=${ranks} "-DHOSTFILE=${output}/smi-routes/hostfile" -P
            "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/check-ranks.cmake"
    COMMAND "${CMAKE_COMMAND}" -E touch "${generated}"
    DEPENDS "${topology}" ${kernels} "${smi}"
    DEPFILE "${generated}"
    COMMENT "Generating the transport and routes of ${name}"
    VERBATIM)
  add_custom_target(${name}_sources DEPENDS "${generated}")

  add_executable(${name}_host ${host_sources})
  add_dependencies(${name}_host ${name}_sources)
  target_include_directories(${name}_host PRIVATE "${output}")
  target_compile_definitions(${name}_host PRIVATE "SMI_OUTPUT_DIR=\"${output}\"")
  set_target_properties(${name}_host PROPERTIES RUNTIME_OUTPUT_DIRECTORY "$<1:${output}>")
  # As a property, so that the caller may use either signature of target_link_libraries.
  set_property(TARGET ${name}_host APPEND PROPERTY LINK_LIBRARIES smi::host)
  if(CMAKE_CXX_COMPILER_LOADED)
    target_compile_features(${name}_host PRIVATE cxx_std_14)
  endif()

  set(images "${output}/emulator.stamp")
  add_custom_command(
    OUTPUT "${images}"
    COMMAND ${build} --target emulator --depfile "${images}" --depfile-format cmake
    COMMAND "${CMAKE_COMMAND}" -E touch "${images}"
    DEPENDS "${generated}"
    DEPFILE "${images}"
    COMMENT "Building the emulator's images of ${name}"
    VERBATIM)
  set(by_default)
  if(SMI_BUILD_EMULATOR)
    set(by_default ALL)
  endif()
  add_custom_target(${name}_emulator ${by_default} DEPENDS "${images}")
  add_dependencies(${name}_emulator ${name}_sources)

  # These always run: smi compares contents, where a mere time stamp would cost hours of synthesis.
  foreach(program IN LISTS programs)
    string(REGEX REPLACE "[^A-Za-z0-9_.+-]" _ prefix "${name}_${program}")
    set(aoc ${build} --program "${program}" --aoc "${SMI_AOC}" --board "${SMI_BOARD}")
    add_custom_target(${prefix}_aoc_report COMMAND ${aoc} --target report USES_TERMINAL VERBATIM)
    add_custom_target(${prefix}_aoc_build COMMAND ${aoc} --target hardware USES_TERMINAL VERBATIM)
    add_dependencies(${prefix}_aoc_report ${name}_sources)
    add_dependencies(${prefix}_aoc_build ${name}_sources)
  endforeach()
endfunction()
