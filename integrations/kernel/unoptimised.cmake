# The example's chain is tiny, so the time to compile Bitcoin Core matters more than its speed.
set(APPEND_CXXFLAGS "-O0 -g0" CACHE STRING "")
set(APPEND_CFLAGS "-O1 -g0" CACHE STRING "")
