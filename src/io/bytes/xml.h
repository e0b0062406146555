// XML, through pugixml, which expands no entities of a document's own and fetches nothing.
#pragma once

#include <cstdint>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace nurbify {

/// Parses `text` in place, so it must outlive the document. Throws FormatError, naming `what`.
pugi::xml_document parse_xml(std::string& text, std::string_view what);

/// A name without its namespace's prefix, which is the writer's choice.
std::string_view local_name(const char* name);

/// These go by local names. What is missing gives an empty node, list or text.
pugi::xml_node child_named(pugi::xml_node parent, std::string_view name);
std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name);
std::string_view attribute_of(pugi::xml_node node, std::string_view name);

/// These throw FormatError if the attribute is missing or is anything else.
double number_attribute(pugi::xml_node node, std::string_view name);
std::int64_t count_attribute(pugi::xml_node node, std::string_view name);

}  // namespace nurbify
