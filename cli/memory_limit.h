// Running under a limit on address space, as batch schedulers set.
#pragma once

namespace nurbify::cli {

/// OpenBLAS starts a thread for each core as it loads. Each takes 128 MB, and spins for ever if it cannot have that.
/// nurbify uses none of them, so under a limit this starts the program afresh without them. Call it first.
void restart_if_memory_is_limited(char** words);

}  // namespace nurbify::cli
