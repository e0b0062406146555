#include "values.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <optional>
#include <string>

namespace nurbify::cli {
namespace {

template <class Number>
std::optional<Number> whole_text_as(std::string_view text) {
  while (text.starts_with(' ') || text.starts_with('+')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

[[noreturn]] void refuse(std::string_view text, const char* wanted) {
  throw InputError("'" + std::string(text) + "' is not " + wanted);
}

template <class Number, int Count = 3>
std::array<Number, Count> list_of(std::string_view text, const char* wanted) {
  std::array<Number, Count> numbers{};
  std::string_view rest = text;
  for (int i = 0; i < Count; ++i) {
    const std::size_t comma = rest.find(',');
    const auto value = whole_text_as<Number>(rest.substr(0, comma));
    if (!value || (comma == std::string_view::npos) != (i == Count - 1)) refuse(text, wanted);
    numbers[i] = *value;
    rest.remove_prefix(i == Count - 1 ? 0 : comma + 1);
  }
  return numbers;
}

// One number stands for both.
template <class Number>
std::array<Number, 2> pair_of(std::string_view text, std::string_view marks, const char* wanted) {
  const std::size_t mark = text.find_first_of(marks);
  const auto first = whole_text_as<Number>(text.substr(0, mark));
  const auto second = mark == std::string_view::npos ? first : whole_text_as<Number>(text.substr(mark + 1));
  if (!first || !second) refuse(text, wanted);
  return {*first, *second};
}

std::optional<double> number_before_percent(std::string_view text) {
  return whole_text_as<double>(text.substr(0, text.size() - text.ends_with('%')));
}

}  // namespace

double parse_number(std::string_view text) {
  const auto value = whole_text_as<double>(text);
  if (!value) refuse(text, "a number");
  return *value;
}

Length parse_length(std::string_view text) {
  const auto value = number_before_percent(text);
  if (!value || *value <= 0) refuse(text, "a positive length such as 0.2, or a percentage such as 0.1%");
  return {*value, text.ends_with('%')};
}

double parse_percentage(std::string_view text) {
  const auto value = number_before_percent(text);
  if (!value) refuse(text, "a percentage");
  return *value;
}

std::array<int, 2> parse_size(std::string_view text) {
  return pair_of<int>(text, "xX", "a whole number, or two such as 4x3");
}

Creases parse_creases(std::string_view text) {
  if (text == "auto" || text == "none") return {.find = text == "auto"};
  const auto angle = whole_text_as<double>(text);
  if (!angle) refuse(text, "auto, none, or an angle in degrees");
  return {.angle = angle};
}

Vec3 parse_vector(std::string_view text) { return Vec3(list_of<double>(text, "three numbers such as 0,0,1").data()); }

Origin parse_origin(std::string_view text) {
  if (text == "centre" || text == "center") return {};
  return {Vec3(list_of<double>(text, "centre, or a point such as 10,0,2.5").data())};
}

std::optional<Symmetry> parse_symmetry(std::string_view text) {
  if (text == "none") return std::nullopt;
  if (text == "auto") return Symmetry();
  const auto numbers = list_of<double, 4>(text, "none, auto, or a plane such as 1,0,0,25");
  return Symmetry{MirrorPlane{Vec3(numbers.data()), numbers[3]}};
}

std::array<int, 3> parse_columns(std::string_view text) {
  return list_of<int>(text, "three column numbers such as 3,4,5");
}

std::array<double, 2> parse_spacing(std::string_view text) {
  return pair_of<double>(text, ",", "a spacing such as 0.5, or two such as 0.5,0.25");
}

std::vector<Vec3> parse_points(std::string_view text) {
  std::vector<Vec3> points;
  do {
    const std::size_t end = std::min(text.find(';'), text.size());
    points.push_back(parse_vector(text.substr(0, end)));
    text.remove_prefix(std::min(end + 1, text.size()));
  } while (text.find_first_not_of(' ') != std::string_view::npos);
  return points;
}

std::filesystem::path parse_path(std::string_view text, std::initializer_list<std::string_view> extensions) {
  std::string extension = std::filesystem::path(text).extension();
  for (char& letter : extension) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  if (std::ranges::count(extensions, extension) == 0)
    refuse(text, ("a name that ends in " + std::string(*extensions.begin())).c_str());
  return text;
}

std::string quoted_for_shell(std::string_view word) {
  const auto is_plain = [](unsigned char letter) { return std::isalnum(letter) || std::strchr("%+,-./:=_", letter); };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return std::string(word);
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

}  // namespace nurbify::cli
