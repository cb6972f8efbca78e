# These files are targets of their own, so that a change among them recompiles nothing of Core's.
add_library(bitcoin_simplicity STATIC EXCLUDE_FROM_ALL hooks.cpp settings.cpp startup.cpp)
target_link_libraries(bitcoin_simplicity PRIVATE core_interface bitcoin_node bitcoin_common bitcoin_util $<TARGET_NAME_IF_EXISTS:Boost::headers>)
target_link_libraries(bitcoin_node PRIVATE bitcoin_simplicity)
if(TARGET bitcoinkernel)
  target_sources(bitcoinkernel PRIVATE hooks.cpp)
endif()

find_package(simval CONFIG REQUIRED)
add_library(simval_checker OBJECT EXCLUDE_FROM_ALL simval_checker.cpp)
target_link_libraries(simval_checker PRIVATE core_interface simval::static)
target_link_libraries(bitcoind simval_checker)

add_executable(simplicity-settings-test EXCLUDE_FROM_ALL settings_test.cpp)
target_link_libraries(simplicity-settings-test core_interface bitcoin_simplicity bitcoin_common bitcoin_util)

# The benchmark's other node. It must not link libsimval, which has the names of libsimplicity too.
if(LIBSIMPLICITY_ARCHIVE)
  add_executable(bitcoind-libsimplicity EXCLUDE_FROM_ALL ../bitcoind.cpp ../init/bitcoind.cpp libsimplicity_checker.cpp)
  set_source_files_properties(libsimplicity_checker.cpp PROPERTIES INCLUDE_DIRECTORIES ${LIBSIMPLICITY_INCLUDE_DIR})
  target_link_libraries(bitcoind-libsimplicity core_interface bitcoin_node ${LIBSIMPLICITY_ARCHIVE})
endif()

# Nearly every file parses these standard headers, so parse them once.
foreach(target bitcoin_util bitcoin_common bitcoin_node)
  target_precompile_headers(${target} PRIVATE
    <algorithm> <array> <atomic> <chrono> <condition_variable> <deque> <filesystem> <fstream> <functional> <future>
    <iomanip> <iostream> <list> <map> <memory> <mutex> <optional> <ranges> <set> <span> <sstream> <string> <thread>
    <unordered_map> <unordered_set> <variant> <vector>
  )
endforeach()
