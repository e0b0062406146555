// A libFuzzer target for the readers. It is built once for each format, under the program name fuzz_<extension>, and
// seeds its corpus with that format's samples.
#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "fuzz/check_reader.h"
#include "support/sample_files.h"

namespace {

std::string extension;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  const std::string program = (*arguments)[0];
  extension = '.' + program.substr(program.rfind('_') + 1);
  const std::filesystem::path corpus = (*arguments)[*count - 1];
  if (std::filesystem::is_directory(corpus))
    for (const nurbify::samples::File& file : nurbify::samples::files())
      if (file.name.ends_with(extension)) std::ofstream(corpus / file.name, std::ios::binary) << file.content;
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (!nurbify::reads_or_refuses({reinterpret_cast<const char*>(data), size}, "scan" + extension)) std::abort();
  return 0;
}
