// Results in words and as JSON.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "nurbify/clean.h"
#include "nurbify/fit.h"
#include "nurbify/parameterize.h"

namespace nurbify {

/// The value's name on the command line and in JSON, such as "mean-value".
std::string_view name_of(Shape value);
std::string_view name_of(Holes value);
std::string_view name_of(Unit value);
std::string_view name_of(Fairing value);
std::string_view name_of(Parameterization value);
std::string_view name_of(Layout value);
std::string_view name_of(Solver value);
std::string_view name_of(Weights value);

/// The value with that name, for each of the types above. Throws InputError, listing the names.
template <class Enum>
Enum value_named(std::string_view name);

/// The names of all values, parted by ", ".
template <class Enum>
std::string names_of();

/// A few lines for an engineer, without the warnings.
std::string summary(const FitResult& result);
std::string summary(const CleanResult& result);
std::string summary(const ScanFile& file);
std::string summary(const ParameterizeResult& result);

std::string to_json(const FitResult& result);
std::string to_json(const CleanResult& result);
std::string to_json(const ScanFile& file);
std::string to_json(const ParameterizeResult& result);

/// Throws InputError, naming the path and the cause, unless a file can be made or replaced there.
void check_output_path(const std::filesystem::path& path);

/// The same, and the extension must name a format that write_scan() knows.
void check_scan_path(const std::filesystem::path& path);

/// An existing file is replaced only by a complete one. Throws InputError.
void write_text(std::string_view text, const std::filesystem::path& path);

}  // namespace nurbify
