// A libFuzzer target for the readers. It is built once for each format, under the program name fuzz_<extension>, and
// seeds its corpus with that format's samples. fuzz_grid reads tables as matrices of heights.
#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "fuzz/check_reader.h"
#include "support/sample_containers.h"
#include "support/sample_files.h"

namespace {

std::string extension;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  const std::string program = (*arguments)[0];
  extension = '.' + program.substr(program.rfind('_') + 1);
  const std::filesystem::path corpus = (*arguments)[*count - 1];
  if (!std::filesystem::is_directory(corpus)) return 0;
  using namespace nurbify::samples;
  for (const File& file : files())
    if (file.name.ends_with(extension)) std::ofstream(corpus / file.name, std::ios::binary) << file.content;
  if (extension == ".3mf")
    std::ofstream(corpus / "bare") << model_3mf(
        "unit='foot' requiredextensions='p'",
        pyramid_3mf(1) + "<object id='2'><components><component objectid='1'/></components></object>",
        "<item objectid='2' transform='1 0 0 0 1 0 0 0 1 0 0 0'/>");
  if (extension == ".grid" || extension == ".csv") {
    std::ofstream counted(corpus / "counted"), matrix(corpus / "matrix");
    for (int i = 0; i < 12; ++i) {
      counted << i / 4 << ' ' << i % 4 << ' ' << i * 1.5 << "-2.5 " << (i > 4 ? i * 0.3 : 0) << '\n';
      matrix << i << ",1.5,2.5,,3.5," << i << ".5\n";
    }
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string name = "scan" + extension;
  nurbify::ReadOptions options;
  if (extension == ".grid") options.grid = {1, 2};
  const std::string sealed = nurbify::samples::resealed({reinterpret_cast<const char*>(data), size}, name);
  const std::vector<char> exact(sealed.begin(), sealed.end());  // so that reading one byte beyond it is noticed
  if (!nurbify::reads_or_refuses({exact.data(), exact.size()}, name, options)) std::abort();
  return 0;
}
