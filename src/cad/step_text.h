// The clear-text encoding of ISO 10303-21.
#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

namespace nurbify {

/// A string in quotes. The text is UTF-8, and bytes that are not are taken for Latin-1.
std::string step_string(std::string_view text);

/// The entities of a data section, numbered as they are added.
class StepText {
 public:
  template <class... Values>
  int add(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(std::back_inserter(text_), "#{}=", ++count_);
    fmt::format_to(std::back_inserter(text_), format, std::forward<Values>(values)...);
    text_ += ";\n";
    return count_;
  }

  /// The shortest text that reads back as the same number, or one of so many significant digits.
  static std::string real(double value, int digits = 0);

  static const char* logical(bool value) { return value ? ".T." : ".F."; }

  /// "(a,b,c)", on several lines if it is long.
  static std::string list(const std::vector<std::string>& items);
  static std::string references(const std::vector<int>& entities);

  const std::string& text() const { return text_; }

 private:
  std::string text_;
  int count_ = 0;
};

}  // namespace nurbify
