#include "support/sample_containers.h"

#include <fmt/core.h>
#include <zlib.h>

#include <cstdint>

#include "support/sample_files.h"

namespace nurbify::samples {
namespace {

using std::uint16_t;
using std::uint32_t;
using std::uint64_t;

constexpr std::size_t page_size = 1024, page_content = 1020;

uint32_t size_of(const std::string& text) { return static_cast<uint32_t>(text.size()); }
const Bytef* data_of(const std::string& text) { return reinterpret_cast<const Bytef*>(text.data()); }

uint64_t physical(uint64_t logical) { return logical + logical / page_content * 4; }

std::string e57_packet(const std::vector<std::string>& streams, bool second_half) {
  std::string lengths, data;
  for (const std::string& stream : streams) {
    const std::string half = second_half ? stream.substr(stream.size() / 2) : stream.substr(0, stream.size() / 2);
    lengths += bytes(little, static_cast<uint16_t>(half.size()));
    data += half;
  }
  const std::size_t size = (6 + lengths.size() + data.size() + 3) / 4 * 4;
  std::string packet =
      bytes(little, '\1', '\0', static_cast<uint16_t>(size - 1), static_cast<uint16_t>(streams.size())) + lengths +
      data;
  packet.resize(size);
  return packet;
}

}  // namespace

std::string zip(const std::vector<std::pair<std::string, std::string>>& entries, int flags) {
  std::string files, directory;
  for (const auto& [name, content] : entries) {
    const auto checksum = static_cast<uint32_t>(crc32(0, data_of(content), size_of(content)));
    const std::string fields =
        bytes(little, uint16_t{20}, static_cast<uint16_t>(flags), uint16_t{0}, 0, checksum, size_of(content),
              size_of(content), static_cast<uint16_t>(name.size()), uint16_t{0});
    directory.append("PK\1\2\x14")
        .append(1, '\0')
        .append(fields)
        .append(10, '\0')
        .append(bytes(little, size_of(files)))
        .append(name);
    files.append("PK\3\4").append(fields).append(name).append(content);
  }
  const auto count = static_cast<uint16_t>(entries.size());
  return files + directory + "PK\5\6" + bytes(little, 0, count, count, size_of(directory), size_of(files), uint16_t{0});
}

std::string model_3mf(const std::string& attributes, const std::string& objects, const std::string& items) {
  return fmt::format(
      "<model xmlns:p='http://schemas.microsoft.com/3dmanufacturing/production/2015/06' "
      "{}><resources>{}</resources><build>{}</build></model>",
      attributes, objects, items);
}

std::string pyramid_3mf(int id, const std::string& attributes) {
  const Scan mesh = pyramid();
  std::string xml = fmt::format("<object id='{}' {}><mesh><vertices>", id, attributes);
  for (const Vec3& p : mesh.points) xml += fmt::format("<vertex x='{}' y='{}' z='{}'/>", p.x(), p.y(), p.z());
  xml += "</vertices><triangles>";
  for (const auto& [a, b, c] : mesh.triangles) xml += fmt::format("<triangle v1='{}' v2='{}' v3='{}'/>", a, b, c);
  return xml + "</triangles></mesh></object>";
}

std::string glb(std::string json, std::string buffer) {
  json.resize((json.size() + 3) / 4 * 4, ' ');
  buffer.resize((buffer.size() + 3) / 4 * 4);
  return "glTF" + bytes(little, 2, 28 + size_of(json) + size_of(buffer), size_of(json)) + "JSON" + json +
         bytes(little, size_of(buffer), 'B', 'I', 'N', '\0') + buffer;
}

std::string base64(const std::string& bytes) {
  std::string text;
  for (std::size_t bit = 0; bit < 8 * bytes.size(); bit += 6) {
    const unsigned pair =
        static_cast<unsigned char>(bytes[bit / 8]) << 8 | static_cast<unsigned char>(bytes[bit / 8 + 1]);
    text += "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"[pair >> (10 - bit % 8) & 63];
  }
  text.resize((text.size() + 3) / 4 * 4, '=');
  return text;
}

std::string deflated(const std::string& bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  compress(reinterpret_cast<Bytef*>(packed.data()), &size, data_of(bytes), bytes.size());
  return packed.substr(0, size);
}

std::string bit_packed(const std::vector<unsigned long>& values, int bits) {
  std::string packed((values.size() * bits + 7) / 8, '\0');
  for (std::size_t i = 0; i < values.size() * bits; ++i)
    packed[i / 8] |= static_cast<char>((values[i / bits] >> i % bits & 1) << i % 8);
  return packed;
}

std::string e57(const std::vector<E57Scan>& scans) {
  std::string content(48, '\0'), xml = "<e57Root type='Structure'><data3D type='Vector'>";
  for (const E57Scan& scan : scans) {
    xml += fmt::format(
        "<vectorChild type='Structure'>{}<points type='CompressedVector' fileOffset='{}' recordCount='{}'><prototype "
        "type='Structure'>{}</prototype><codecs type='Vector'/></points></vectorChild>",
        scan.pose, physical(content.size()), scan.count, scan.prototype);
    const std::string packets =
        e57_packet(scan.streams, false) + bytes(little, '\2', '\0', uint16_t{3}) + e57_packet(scan.streams, true);
    content +=
        bytes(little, uint64_t{1}, uint64_t{32 + packets.size()}, physical(content.size() + 32), uint64_t{0}) + packets;
  }
  xml += "</data3D></e57Root>";
  const uint64_t pages = (content.size() + xml.size() + page_content - 1) / page_content;
  content.replace(0, 48,
                  "ASTM-E57" + bytes(little, 1, 0, pages * page_size, physical(content.size()), uint64_t{xml.size()},
                                     uint64_t{page_size}));
  (content += xml).resize(pages * page_content);
  std::string file;
  for (std::size_t page = 0; page < pages; ++page) file += content.substr(page * page_content, page_content) + "    ";
  return resealed(file, ".e57");
}

std::string resealed(std::string content, const std::string& name) {
  if (name.ends_with(".3mf") && content.starts_with('<')) return zip({{"3D/3dmodel.model", content}});
  for (std::size_t page = 0; name.ends_with(".e57") && page + page_size <= content.size(); page += page_size) {
    uint32_t crc = ~0U;
    for (std::size_t i = 0; i < 8 * page_content; ++i)
      crc = crc >> 1 ^ ((crc ^ content[page + i / 8] >> i % 8) & 1 ? 0x82F63B78 : 0);
    content.replace(page + page_content, 4, bytes(std::endian::big, ~crc));
  }
  return content;
}

}  // namespace nurbify::samples
