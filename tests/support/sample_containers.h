// Writers of the formats that wrap their points in archives, pages and packets. They share no code with the readers.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace nurbify::samples {

/// A ZIP archive of stored entries, each a name and its content.
std::string zip(const std::vector<std::pair<std::string, std::string>>& entries, int flags = 0);

/// A 3MF model with these attributes, objects and items to build.
std::string model_3mf(const std::string& attributes, const std::string& objects, const std::string& items);

/// The pyramid as a 3MF object.
std::string pyramid_3mf(int id, const std::string& attributes = "");

std::string glb(std::string json, std::string buffer);

std::string base64(const std::string& bytes);
std::string deflated(const std::string& bytes);

struct E57Scan {
  std::string prototype;             ///< the XML of its fields
  std::vector<std::string> streams;  ///< one for each
  long count;
  std::string pose;  ///< XML
};

/// Each scan's streams are cut in two packets, with an empty one between them.
std::string e57(const std::vector<E57Scan>& scans);

/// The values in so many bits each, the lowest first.
std::string bit_packed(const std::vector<unsigned long>& values, int bits);

/// Lets damage past the checksums: an E57 file gets new ones, and bare XML that is named .3mf gets an archive.
std::string resealed(std::string content, const std::string& name);

}  // namespace nurbify::samples
