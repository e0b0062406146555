// The nurbify command: a thin front for the public API.
#include <malloc.h>

#include <climits>
#include <csignal>
#include <iostream>
#include <new>

#include "commands.h"
#include "outputs.h"
#include "terminal.h"

extern "C" {
[[gnu::weak]] void openblas_set_num_threads(int);
[[gnu::weak]] int blas_thread_shutdown_();
}

namespace nurbify::cli {
namespace {

int run(const Arguments& arguments) {
  check_destinations(arguments);
  switch (arguments.command) {
    case Command::fit:
      return run_fit(arguments);
    case Command::compare:
      return run_compare(arguments);
    case Command::clean:
      return run_clean(arguments);
    case Command::parameterize:
      return run_parameterize(arguments);
    case Command::info:
      publish(read_scan(arguments.scan, arguments.read), arguments);
      break;
    case Command::none:
      break;
  }
  return done;
}

// Each stage then works in the pages of the last. Having new ones cleared takes a tenth of the time on a large scan.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
#endif
}

// OpenBLAS starts threads as it loads. nurbify uses none of them, but they spin on its cores for a tenth of a second.
void end_blas_threads() {
  if (!openblas_set_num_threads || !blas_thread_shutdown_) return;
  openblas_set_num_threads(1);
  blas_thread_shutdown_();
}

int fail(const char* message, int status) {
  std::cerr << "nurbify: " << message << '\n';
  return status;
}

}  // namespace
}  // namespace nurbify::cli

int main(int count, char** words) {
  using namespace nurbify::cli;
  std::signal(SIGXFSZ, SIG_IGN);  // a file that outgrows its limit is then an ordinary write error
  keep_freed_memory();
  end_blas_threads();
  try {
    return run(parse_arguments(count, words));
  } catch (const nurbify::Cancelled&) {
    return fail("interrupted; nothing was written", signalled + Terminal::interruption());
  } catch (const nurbify::InputError& error) {
    return fail(error.what(), bad_input);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; nothing was written", no_model);
  } catch (const std::exception& error) {
    if (std::string_view(error.what()).starts_with("pthread_create"))  // TBB's words
      return fail("out of memory for another thread, or out of threads; try --threads 1", no_model);
    return fail(error.what(), no_model);
  }
}
