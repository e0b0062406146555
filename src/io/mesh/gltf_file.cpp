#include "io/mesh/gltf_file.h"

#include <limits>

#include "core/output_file.h"
#include "io/bytes/binary.h"
#include "io/bytes/file_bytes.h"
#include "io/bytes/text.h"

namespace nurbify {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t glb_header_size = 12;

// tinygltf trusts the lengths in a GLB file, and recurses as deep as the JSON does.
std::string_view checked_json(std::string_view bytes) {
  constexpr int deepest = 64;
  if (bytes.size() > std::numeric_limits<int>::max()) throw FormatError("glTF files over 2 GB are not read");
  std::string_view json = bytes;
  if (bytes.starts_with("glTF")) {
    const char* header = take_records(bytes, 1, glb_header_size, "header");
    if (load<std::uint32_t>(header + 4) != 2)
      throw FormatError("only version 2 of glTF is read; convert it with Blender");
    const std::size_t length =
        std::max<std::size_t>(load<std::uint32_t>(header + 8), glb_header_size + 1) - glb_header_size;
    bytes = {take_records(bytes, length, 1, "bytes"), length};
    for (bool first = true; !bytes.empty(); first = false) {
      const std::size_t size = load<std::uint32_t>(take_records(bytes, 1, 8, "chunks"));
      const char* chunk = take_records(bytes, size, 1, "bytes in a chunk");
      if (first) json = {chunk, size};
    }
  }
  int depth = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < json.size(); ++i) {
    quoted ^= json[i] == '"';
    if (quoted) {
      i += json[i] == '\\';
    } else if ((depth += (json[i] == '[' || json[i] == '{') - (json[i] == ']' || json[i] == '}')) > deepest) {
      throw FormatError("its JSON is nested too deeply");
    }
  }
  return json;
}

// A file may name buffers beside it or below it, and nothing else on the machine.
struct Neighbourhood {
  fs::path folder;
  std::string missing;

  static bool exists(const std::string& name, void* self) {
    const fs::path path = fs::path(name).lexically_normal();
    constexpr std::string_view pictures[] = {".png", ".jpg", ".jpeg", ".webp", ".ktx2", ".dds"};
    if (std::ranges::count(pictures, lowercase_extension(path)) > 0) return false;
    auto& place = *static_cast<Neighbourhood*>(self);
    std::error_code ignored;
    const bool found = !path.empty() && path.is_relative() && *path.begin() != ".." &&
                       fs::is_regular_file(place.folder / path, ignored);
    if (!found && place.missing.empty()) place.missing = name;
    return found;
  }

  static bool read(std::vector<unsigned char>* content, std::string*, const std::string& name, void* self) {
    const FileBytes file(static_cast<Neighbourhood*>(self)->folder / fs::path(name).lexically_normal());
    content->assign(file.view().begin(), file.view().end());
    return true;
  }
};

// Newer releases have one more callback, and ignore them all if any is missing.
template <class Callbacks>
Callbacks callbacks_for(Neighbourhood& neighbourhood) {
  Callbacks callbacks{};
  callbacks.FileExists = Neighbourhood::exists;
  callbacks.ExpandFilePath = [](const std::string& name, void*) { return name; };
  callbacks.ReadWholeFile = Neighbourhood::read;
  callbacks.WriteWholeFile = [](std::string*, const std::string&, const std::vector<unsigned char>&, void*) {
    return false;
  };
  if constexpr (requires { callbacks.GetFileSizeInBytes; })
    callbacks.GetFileSizeInBytes = [](std::size_t* size, std::string*, const std::string& name, void* self) {
      *size = FileBytes(static_cast<Neighbourhood*>(self)->folder / fs::path(name).lexically_normal()).view().size();
      return true;
    };
  callbacks.user_data = &neighbourhood;
  return callbacks;
}

}  // namespace

void check_gltf_extensions(const std::vector<std::string>& required) {
  constexpr std::string_view harmless[] = {"KHR_materials_", "KHR_texture_", "EXT_texture_",
                                           "MSFT_texture_",  "KHR_lights_",  "KHR_mesh_quantization"};
  for (const std::string& name : required) {
    if (name == "KHR_draco_mesh_compression")
      throw FormatError("Draco compression is not read; export it uncompressed");
    if (std::ranges::none_of(harmless, [&](std::string_view start) { return name.starts_with(start); }))
      throw FormatError("the glTF extension {} is not read; export it without", quote(name));
  }
}

tinygltf::Model load_gltf(std::string_view bytes, const fs::path& folder) {
  const std::string_view json = checked_json(bytes);
  Neighbourhood neighbourhood{folder};
  tinygltf::TinyGLTF loader;
  loader.SetImageLoader([](auto...) { return true; }, nullptr);
  loader.SetFsCallbacks(callbacks_for<tinygltf::FsCallbacks>(neighbourhood));
  tinygltf::Model model;
  std::string error, warning;
  const auto size = static_cast<unsigned>(bytes.size());
  bool loaded = false;
  try {
    loaded = json.size() == bytes.size()
                 ? loader.LoadASCIIFromString(&model, &error, &warning, bytes.data(), size, "")
                 : loader.LoadBinaryFromMemory(&model, &error, &warning,
                                               reinterpret_cast<const unsigned char*>(bytes.data()), size);
  } catch (const std::logic_error&) {  // it indexes an empty buffer with at()
    error = "a buffer is empty";
  }
  check_gltf_extensions(model.extensionsRequired);
  if (model.asset.version.starts_with('1'))
    throw FormatError("only version 2 of glTF is read; convert it with Blender");
  if (loaded) return model;
  if (!neighbourhood.missing.empty())
    throw FormatError("its buffer {} is not in its folder", quote(neighbourhood.missing));
  std::string_view lines = error;
  throw FormatError("its glTF is damaged: {}", quote(take_row(lines), 200));
}

}  // namespace nurbify
