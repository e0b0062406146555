// The values that flags take. Each function throws InputError for text that is not one.
#pragma once

#include <array>
#include <string_view>

#include "nurbify/fit.h"

namespace nurbify::cli {

double parse_number(std::string_view text);
/// "0.2" or "0.1%"; positive.
Length parse_length(std::string_view text);
/// "1" or "1%".
double parse_percentage(std::string_view text);
/// "32x24", or "32" for "32x32".
std::array<int, 2> parse_size(std::string_view text);
/// "auto", "none", or an angle in degrees.
Creases parse_creases(std::string_view text);
/// "x,y,z".
Vec3 parse_vector(std::string_view text);
/// "centre", or "x,y,z".
Origin parse_origin(std::string_view text);
/// "none", "auto", or "nx,ny,nz,d".
std::optional<Symmetry> parse_symmetry(std::string_view text);
/// "3,4,5".
std::array<int, 3> parse_columns(std::string_view text);
/// "0.5,0.25", or "0.5" for both.
std::array<double, 2> parse_spacing(std::string_view text);
/// "x,y,z;x,y,z;...".
std::vector<Vec3> parse_points(std::string_view text);

/// A name that ends in one of the extensions, in either case.
std::filesystem::path parse_path(std::string_view text, std::initializer_list<std::string_view> extensions);

/// The word as a POSIX shell would have to be given it.
std::string quoted_for_shell(std::string_view word);

}  // namespace nurbify::cli
