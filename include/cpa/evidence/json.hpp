#pragma once

// Certificates as text. This needs the target cpa::io. docs/evidence.md describes the format.

#include <string>
#include <string_view>

#include <cpa/evidence/certificate.hpp>
#include <cpa/evidence/detail/certificate_json.hpp>
#include <cpa/io/detail/common/json.hpp>

namespace cpa {

inline std::string to_json(const Certificate& certificate) {
  return detail::proof::encode(certificate).dump() + '\n';
}

/// Throws `ParseError`, which calls the text `name`, if it is not a certificate in form. Whether it
/// proves anything is for `check` to say.
inline Certificate parse_certificate(std::string_view text, const std::string& name = "<text>") {
  const nlohmann::json document = detail::parse_json(text, name);
  Certificate certificate;
  try {
    detail::proof::decode(document, certificate);
  } catch (const Error& error) {
    throw ParseError(name, 0, error.what());
  }
  return certificate;
}

}  // namespace cpa
