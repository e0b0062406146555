// E57 (ASTM E2807). An XML section lists the scans, each with its pose and the prototype of its records. The records
// lie in a binary section of packets, where each field of the prototype has a stream of its own: floats as they are,
// and integers less their minimum in as few bits as their range needs. Lengths are metres and angles radians.
#include <Eigen/Geometry>
#include <limits>

#include "core/words.h"
#include "io/bytes/binary.h"
#include "io/bytes/text.h"
#include "io/bytes/xml.h"
#include "io/cloud/e57_pages.h"
#include "io/formats.h"

namespace nurbify {
namespace {

constexpr std::size_t file_header_size = 48, section_header_size = 32, packet_header_size = 4;
constexpr char vector_section = 1, data_packet = 1, last_packet_type = 2;

FormatError damaged_points() { return FormatError("the packets of its E57 points are damaged"); }

// One field of all the records.
class Field {
 public:
  explicit Field(pugi::xml_node node) {
    const std::string_view type = attribute_of(node, "type");
    is_float_ = type == "Float";
    if (is_float_) {
      bits_ = attribute_of(node, "precision") == "single" ? 32 : 64;
      return;
    }
    const auto limit = [&](std::string_view name, std::int64_t otherwise) {
      return attribute_of(node, name).empty() ? otherwise : parse_integer(attribute_of(node, name));
    };
    const std::optional<std::int64_t> low = limit("minimum", std::numeric_limits<std::int64_t>::min()),
                                      high = limit("maximum", std::numeric_limits<std::int64_t>::max());
    if (!type.ends_with("Integer") || !low || !high || *low > *high)
      throw FormatError("its field {} has an impossible type or range", quote(node.name()));
    minimum_ = *low;
    bits_ = std::bit_width(static_cast<std::uint64_t>(*high) - minimum_);
    if (node.attribute("scale")) scale_ = number_attribute(node, "scale");
    if (node.attribute("offset")) offset_ = number_attribute(node, "offset");
  }

  bool is_constant() const { return bits_ == 0; }
  void append(std::string_view bytes) { stream_ += bytes; }

  /// Ends the stream, which must hold so many values.
  void close(std::size_t count) {
    if (count * bits_ > 8 * stream_.size())
      throw FormatError("it declares {} points but holds {}", count, 8 * stream_.size() / bits_);
    stream_.append(9, '\0');  // for whole words to be loaded at its end
  }

  double operator[](std::size_t index) const {
    const char* first = stream_.data() + index * bits_ / 8;
    if (is_float_) return bits_ == 32 ? load<float>(first) : load<double>(first);
    const std::size_t shift = index * bits_ % 8;
    std::uint64_t word = load<std::uint64_t>(first) >> shift;
    if (shift > 0) word |= std::uint64_t{load<std::uint8_t>(first + 8)} << (64 - shift);
    if (bits_ < 64) word &= (std::uint64_t{1} << bits_) - 1;
    return static_cast<double>(static_cast<std::int64_t>(word + minimum_)) * scale_ + offset_;
  }

 private:
  bool is_float_;
  std::size_t bits_;
  std::uint64_t minimum_ = 0;  ///< in two's complement
  double scale_ = 1, offset_ = 0;
  std::string stream_;
};

// The fields in the order of their streams.
void list_leaves(pugi::xml_node parent, int depth, std::vector<pugi::xml_node>& leaves) {
  if (depth > 16) throw FormatError("its E57 records are nested too deeply");
  for (const pugi::xml_node node : parent) {
    if (const std::string_view type = attribute_of(node, "type"); type == "Structure" || type == "Vector")
      list_leaves(node, depth + 1, leaves);
    else if (node.type() == pugi::node_element)
      leaves.push_back(node);
  }
}

// The records of one scan. Only the fields that are asked for are kept.
class Records {
 public:
  explicit Records(pugi::xml_node points) : points_(points) {
    for (const pugi::xml_node codec : points.child("codecs"))
      if (codec.type() == pugi::node_element && !codec.child("bitPackCodec"))
        throw FormatError("E57 codecs other than bitPackCodec are not read");
    list_leaves(points.child("prototype"), 0, leaves_);
    fields_.resize(leaves_.size());
  }

  /// Null if the records have no such field.
  const Field* ask_for(std::string_view name) {
    for (std::size_t i = 0; i < leaves_.size(); ++i)
      if (leaves_[i].name() == name) return &fields_[i].emplace(leaves_[i]);
    return nullptr;
  }

  void read(const E57Pages& pages, std::size_t count) {
    const std::uint64_t start = pages.logical(count_attribute(points_, "fileOffset"));
    const std::string header = pages.read(start, section_header_size);
    if (header[0] != vector_section) throw damaged_points();
    const std::uint64_t end = start + load<std::uint64_t>(&header[8]);
    for (std::uint64_t at = pages.logical(load<std::uint64_t>(&header[16])); at < end;) {
      const std::string front = pages.read(at, packet_header_size);
      const std::size_t size = load<std::uint16_t>(&front[2]) + 1;
      if (front[0] < 0 || front[0] > last_packet_type || size < packet_header_size) throw damaged_points();
      if (front[0] == data_packet) add_packet(pages.read(at + packet_header_size, size - packet_header_size));
      at += size;
    }
    for (std::optional<Field>& field : fields_)
      if (field) field->close(count);
  }

 private:
  // The number of streams, the length of each, and then their bytes.
  void add_packet(std::string_view packet) {
    std::size_t at = 2 + 2 * fields_.size();
    if (packet.size() < at || load<std::uint16_t>(packet.data()) != fields_.size()) throw damaged_points();
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      const std::size_t length = load<std::uint16_t>(&packet[2 + 2 * i]);
      if (length > packet.size() - at) throw damaged_points();
      if (fields_[i]) fields_[i]->append(packet.substr(at, length));
      at += length;
    }
  }

  pugi::xml_node points_;
  std::vector<pugi::xml_node> leaves_;
  std::vector<std::optional<Field>> fields_;
};

Eigen::Isometry3d pose_of(pugi::xml_node scan) {
  const auto number = [&](const char* part, const char* name) {
    const std::string_view text = trimmed(scan.child("pose").child(part).child_value(name));
    if (const auto value = text.empty() ? 0.0 : parse_number(text)) return *value;
    throw FormatError("{} in a scan's pose is not a number", quote(text));
  };
  Eigen::Isometry3d pose(
      Eigen::Translation3d(number("translation", "x"), number("translation", "y"), number("translation", "z")));
  const Eigen::Quaterniond turn(number("rotation", "w"), number("rotation", "x"), number("rotation", "y"),
                                number("rotation", "z"));
  return turn.norm() == 0 ? pose : pose.rotate(turn.normalized());
}

// Returns the number of invalid points.
std::size_t add_scan(pugi::xml_node node, const E57Pages& pages, RawScan& scan) {
  const std::size_t count = count_attribute(node.child("points"), "recordCount");
  if (count == 0) return 0;
  Records records(node.child("points"));
  using Triple = std::array<const Field*, 3>;
  const auto ask_for = [&](const char* a, const char* b, const char* c) {
    return Triple{records.ask_for(a), records.ask_for(b), records.ask_for(c)};
  };
  const auto is_whole = [](const Triple& fields) { return fields[0] && fields[1] && fields[2]; };
  Triple place = ask_for("cartesianX", "cartesianY", "cartesianZ");
  const bool spherical = !is_whole(place);
  if (spherical) place = ask_for("sphericalRange", "sphericalAzimuth", "sphericalElevation");
  if (!is_whole(place)) throw FormatError("a scan has neither Cartesian nor spherical coordinates");
  if (std::ranges::all_of(place, &Field::is_constant)) return count;  // and no data bound their number
  const Field* invalid = records.ask_for(spherical ? "sphericalInvalidState" : "cartesianInvalidState");
  const Triple normal = ask_for("nor:normalX", "nor:normalY", "nor:normalZ");
  records.read(pages, count);

  const Eigen::Isometry3d pose = pose_of(node);
  const auto vector_at = [](const Triple& fields, std::size_t i) {
    return Vec3((*fields[0])[i], (*fields[1])[i], (*fields[2])[i]);
  };
  const std::size_t before = scan.points.size();
  for (std::size_t i = 0; i < count; ++i) {
    if (invalid && (*invalid)[i] != 0) continue;
    Vec3 p = vector_at(place, i);
    if (spherical) p = p[0] * Vec3(std::cos(p[2]) * std::cos(p[1]), std::cos(p[2]) * std::sin(p[1]), std::sin(p[2]));
    scan.points.push_back(pose * p);
    if (is_whole(normal)) scan.normals.emplace_back(pose.linear() * vector_at(normal, i));
  }
  return count - (scan.points.size() - before);
}

}  // namespace

bool is_e57(std::string_view bytes) { return bytes.starts_with("ASTM-E57"); }

RawScan read_e57(std::string_view bytes) {
  std::string_view rest = bytes;
  const char* header = take_records(rest, 1, file_header_size, "header");
  if (const auto version = load<std::uint32_t>(header + 8); version > 1)
    throw FormatError("version {} of E57 is not read", version);
  const auto size = load<std::uint64_t>(header + 16);
  const E57Pages pages({take_records(bytes, size, 1, "bytes"), size}, load<std::uint64_t>(header + 40));
  std::string xml = pages.read(pages.logical(load<std::uint64_t>(header + 24)), load<std::uint64_t>(header + 32));
  const pugi::xml_document document = parse_xml(xml, "its XML section");
  const std::vector<pugi::xml_node> scans = children_named(document.child("e57Root").child("data3D"), "vectorChild");
  std::int64_t declared = 0;
  for (const pugi::xml_node node : scans) {
    const std::int64_t count = count_attribute(node.child("points"), "recordCount");
    check_point_count(count);
    check_point_count(declared += count);
  }

  RawScan scan;
  scan.format = "E57";
  scan.unit = Unit::metre;
  std::size_t invalid = 0;
  for (const pugi::xml_node node : scans) invalid += add_scan(node, pages, scan);
  if (scans.size() > 1) scan.reading.push_back(fmt::format("joined {} scans, each by its pose", scans.size()));
  if (invalid > 0)
    scan.reading.push_back(fmt::format("left out {} that the scanner marked invalid", counted(invalid, "point")));
  return scan;
}

}  // namespace nurbify
