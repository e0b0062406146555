#include "cad/step_text.h"

#include <bit>

namespace nurbify {
namespace {

// Takes one character off the text.
char32_t take_character(std::string_view& text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(i < text.size() ? text[i] : 0); };
  const int length = std::countl_one(byte(0));
  char32_t code = byte(0) & 0x7fU >> length;
  bool sound = length >= 2 && length <= 4;
  for (int i = 1; i < length && sound; ++i) {
    sound = byte(i) >> 6 == 2;
    code = code << 6 | (byte(i) & 0x3fU);
  }
  if (!sound) code = byte(0);
  text.remove_prefix(sound ? length : 1);
  return code;
}

}  // namespace

std::string step_string(std::string_view text) {
  std::string quoted = "'";
  while (!text.empty()) {
    const std::uint32_t code = take_character(text);
    if (code > 0xffff)
      quoted += fmt::format(R"(\X4\{:08X}\X0\)", code);
    else if (code < ' ' || code > '~')
      quoted += fmt::format(R"(\X2\{:04X}\X0\)", code);
    else
      quoted.append(code == '\'' || code == '\\' ? 2 : 1, static_cast<char>(code));
  }
  return quoted + '\'';
}

std::string StepText::real(double value, int digits) {
  value += 0.0;  // no negative zero
  const std::string plain = digits > 0 ? fmt::format("{:.{}g}", value, digits) : fmt::format("{}", value);
  std::string text;
  bool has_point = false;
  for (const char c : plain) {
    if (c == 'e' && !has_point) text.push_back('.');
    has_point |= c == '.' || c == 'e';
    text.push_back(c == 'e' ? 'E' : c);
  }
  if (!has_point) text.push_back('.');
  return text;
}

std::string StepText::list(const std::vector<std::string>& items) {
  constexpr std::size_t longest_line = 72;
  std::string text = "(";
  for (std::size_t i = 0, line = 0; i < items.size(); ++i) {
    if (i > 0) text += ',';
    if (text.size() - line > longest_line) line = (text += '\n').size();
    text += items[i];
  }
  return text + ')';
}

std::string StepText::references(const std::vector<int>& entities) {
  std::vector<std::string> items;
  for (const int entity : entities) items.push_back(fmt::format("#{}", entity));
  return list(items);
}

}  // namespace nurbify
