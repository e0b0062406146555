#include "io/bytes/xml.h"

#include "io/bytes/text.h"

namespace nurbify {
namespace {

FormatError bad_attribute(pugi::xml_node node, std::string_view name, std::string_view kind) {
  return FormatError("the {} of its element {} is {}, not a {}", name, quote(node.name()),
                     quote(attribute_of(node, name)), kind);
}

}  // namespace

pugi::xml_document parse_xml(std::string& text, std::string_view what) {
  pugi::xml_document document;
  const pugi::xml_parse_result result = document.load_buffer_inplace(text.data(), text.size());
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!result) throw FormatError("{} is damaged or cut short ({})", what, lowercase(result.description()));
  return document;
}

std::string_view local_name(const char* name) {
  const std::string_view whole = name;
  return whole.substr(whole.find(':') + 1);
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return local_name(child.name()) == name; });
}

std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> children;
  for (const pugi::xml_node child : parent)
    if (local_name(child.name()) == name) children.push_back(child);
  return children;
}

std::string_view attribute_of(pugi::xml_node node, std::string_view name) {
  return trimmed(node.find_attribute([&](pugi::xml_attribute at) { return local_name(at.name()) == name; }).value());
}

double number_attribute(pugi::xml_node node, std::string_view name) {
  if (const auto number = parse_number(attribute_of(node, name))) return *number;
  throw bad_attribute(node, name, "number");
}

std::int64_t count_attribute(pugi::xml_node node, std::string_view name) {
  if (const auto count = parse_integer(attribute_of(node, name)); count && *count >= 0) return *count;
  throw bad_attribute(node, name, "count");
}

}  // namespace nurbify
