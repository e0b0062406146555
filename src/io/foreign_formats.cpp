// Formats that are mistaken for scans that we read, known by their first bytes or else by their extension.
#include "io/bytes/text.h"
#include "io/formats.h"

namespace nurbify {
namespace {

using namespace std::string_view_literals;

struct ForeignFormat {
  std::string_view name, signature, extensions, hint;
};

constexpr std::string_view from_cloud = "convert it to PLY or LAS with CloudCompare";
constexpr std::string_view from_mesh = "convert it to PLY or STL with MeshLab or Blender";
constexpr std::string_view from_cad = "export a mesh from it as STL or PLY";
constexpr std::string_view from_scanner = "export it as PLY, PTS or LAS from the scanner's software";
constexpr std::string_view from_sheet = "save the sheet as CSV";
constexpr std::string_view from_archive = "unpack it first";
constexpr std::string_view from_other = "give a point cloud or a mesh, such as PLY or STL";

// Those known by extension alone come first, since several are ZIP or XML inside.
constexpr ForeignFormat foreign_formats[] = {
    {"AMF", "", ".amf", from_mesh},
    {"COLLADA", "", ".dae", from_mesh},
    {"X3D", "", ".x3d", from_mesh},
    {"3DS", "", ".3ds", from_mesh},
    {"USD", "", ".usd .usda .usdc .usdz", from_mesh},
    {"Draco", "", ".drc", "convert it to PLY with draco_decoder"},
    {"Spreadsheet", "", ".xlsx .xls .ods", from_sheet},
    {"Scanner project", "", ".fls .fws .zfs .rcp .rcs .rxp", from_scanner},
    {"CAD", "", ".dwg .dxf .sldprt .ipt .catpart .x_t .sat .fcstd", from_cad},
    {"IGES", "", ".igs .iges", from_cad},
    {"Gmsh", "$MeshFormat", "", "save its surface as STL with Gmsh"},
    {"VTKHDF", "", ".vtkhdf", "save it as VTP with ParaView"},
    {"CloudCompare BIN", "CCB2", "", from_cloud},
    {"FBX", "Kaydara FBX", ".fbx", from_mesh},
    {"VRML", "#VRML", ".wrl .vrml", from_mesh},
    {"Blender", "BLENDER", ".blend", from_cad},
    {"Rhino", "3D Geometry File Format", ".3dm", from_cad},
    {"STEP", "ISO-10303-21", "", from_cad},
    {"DICOM", "", ".dcm", "segment it and export an STL file, as with 3D Slicer"},
    {"NumPy", "\x93NUMPY", ".npz", "save the points with numpy.savetxt"},
    {"ZIP", "PK\x03\x04", "", from_archive},
    {"Gzip", "\x1F\x8B", "", from_archive},
    {"XZ", "\xFD\x37zXZ\0"sv, "", from_archive},
    {"Bzip2", "BZh9", "", from_archive},
    {"Zstandard", "\x28\xB5\x2F\xFD", "", from_archive},
    {"7-Zip", "7z\xBC\xAF", "", from_archive},
    {"RAR", "Rar!\x1A", "", from_archive},
    {"PNG picture", "\x89PNG", "", from_other},
    {"JPEG picture", "\xFF\xD8\xFF", "", from_other},
    {"PDF", "%PDF-", "", from_other},
    {"XML", "<?xml", "", from_other},
    {"HTML", "<!DOCTYPE", ".html", "download the scan itself, not its web page"},
    {"Git LFS pointer", "version https://git-lfs", "", "fetch the scan itself with git lfs pull"},
};

}  // namespace

void refuse_foreign_format(std::string_view bytes, std::string_view extension) {
  for (const ForeignFormat& format : foreign_formats)
    if ((!format.signature.empty() && bytes.starts_with(format.signature)) ||
        std::ranges::count(split_words(format.extensions), extension))
      throw FormatError("{} files are not read; {}", format.name, format.hint);
}

}  // namespace nurbify
