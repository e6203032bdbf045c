#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>

#include <cpa/io/detail/common/text.hpp>
#include <cpa/io/detail/stream/compression.hpp>
#include <cpa/io/detail/stream/line_reader.hpp>

// Formats that we know and do not read. They are asked for only once reading has failed, so that a
// wrong guess here never refuses a model.

namespace cpa::detail {

struct ForeignFormat {
  std::string_view extensions;  // each followed by a blank
  std::string_view starts;      // of the first line that is no comment, separated by '|'
  std::string_view mark;        // near the start of the text
  std::string_view description;
};

inline constexpr std::string_view properties_are_no_model =
    "a file of properties and no model; name their goals with --define 'goal=...', and keep their "
    "values with 'cpa minimize --hide-all --keep Pmin,Pmax,Rmin,Rmax'";

inline constexpr std::array foreign_formats{
    ForeignFormat{".jani ", "", "\"jani-version\"",
                  "a JANI model, which has to be built first; export its state space as DRN or UMB "
                  "with Storm (--jani FILE --exportbuild m.drn)"},
    ForeignFormat{"", "", "\"cpa-certificate\"",
                  "a certificate and no model; it is the first argument of 'cpa check'"},
    ForeignFormat{".json ", "{", "",
                  "JSON, and no model that cpa reads; export DRN or UMB instead"},
    ForeignFormat{".modest ", "", "",
                  "a Modest model; convert it to JANI with the Modest Toolset, and export DRN or "
                  "UMB from that with Storm"},
    ForeignFormat{
        ".mcrl2 ", "act |proc |sort |map |cons |glob ", "",
        "an mCRL2 specification; make an .aut file of it with mcrl22lps and then lps2lts"},
    ForeignFormat{".lps ", "", "",
                  "a linear process of mCRL2; make an .aut file of it with lps2lts"},
    ForeignFormat{
        ".lts .fsm ", "", "",
        "a state space in a format of mCRL2's own; make an .aut file of it with ltsconvert"},
    ForeignFormat{
        ".bcg ", "", "",
        "a BCG file of CADP; make an .aut file of it with bcg_io, and read that with --cadp"},
    ForeignFormat{".lnt .lotos .lot .exp ", "", "",
                  "a specification for CADP; generate its BCG file, make an .aut file of that with "
                  "bcg_io, and read it with --cadp"},
    ForeignFormat{".gcf .etf .dir ", "", "",
                  "a state space of LTSmin; make an .aut file of it with ltsmin-convert"},
    ForeignFormat{
        ".dot .gv ", "digraph|strict digraph|graph ", "",
        "a picture for Graphviz, which cpa writes but does not read; give the model that it shows"},
    ForeignFormat{"", "STATES ", "",
                  "an MRMC file; export DRN or UMB instead, or PRISM's explicit files without the "
                  "option for MRMC"},
    ForeignFormat{".m ", "P = sparse(", "",
                  "a matrix for Matlab; export DRN, UMB or PRISM's plain explicit files instead"},
    ForeignFormat{".ma ", "", "",
                  "a Markov automaton for IMCA, which has continuous time; only DTMCs, MDPs and "
                  "transition systems are supported"},
    ForeignFormat{".hoa ", "HOA:", "",
                  "an automaton of a property, in the HOA format, and no model"},
    ForeignFormat{
        ".csv .tsv .xls .xlsx ", "", "",
        "a table; write each transition as a line of .cpa, such as 's go -> 1/2 s + 1/2 t'"},
    ForeignFormat{".html ", "<!DOCTYPE html|<!doctype html|<html", "",
                  "a web page; download the raw file that it shows"},
    ForeignFormat{"", "version https://git-lfs", "",
                  "a pointer of Git LFS; get the model itself with 'git lfs pull'"},
    ForeignFormat{".drdd ", "", "",
                  "a decision diagram of Storm; export DRN or UMB from its sparse engine instead"},
    ForeignFormat{".pnml .pnpro .xml ", "<?xml|<pnml", "",
                  "XML, such as a Petri net or a timed automaton; export its state space as .aut, "
                  "DRN or UMB"},
    ForeignFormat{".props .prop .pctl .prctl .csl .mcf ", "", "", properties_are_no_model},
    ForeignFormat{
        ".lab .sta .srew .trew .rew .choicelab .chlab ", "0=\"", "",
        "only a part of a model; give the .tra file, beside which it is found by its name"},
    ForeignFormat{".zip .7z .rar .lz4 .lzma .lz .z ", "", "",
                  "packed in a way that cpa does not undo, such as a zip archive; unpack it, or "
                  "use gzip, xz, bzip2 or zstd"}};

/// What a file that could not be read is instead, and what to do about it; empty if nothing tells.
/// `head` is the start of its text. The name counts only if `by_name` is set.
inline std::string_view foreign_format(std::string_view head, const std::filesystem::path& path,
                                       bool by_name) {
  std::string_view first;
  for (const std::string_view line : split(head, '\n')) {
    first = trimmed(line.starts_with(utf8_mark) ? line.substr(utf8_mark.size()) : line);
    if (!first.empty() && first[0] != '#' && first[0] != '%' && !first.starts_with("//")) break;
  }
  std::string_view rest = first;
  take_word(rest);
  take_word(rest);
  if (take_word(rest) == "->" && !first.ends_with(';')) return {};  // a transition of .cpa
  for (const ForeignFormat& format : foreign_formats) {
    if (!format.mark.empty() && first.starts_with('{') && head.find(format.mark) != not_found)
      return format.description;
  }
  const std::string extension = lower_case(without_compression(path).extension().string()) + ' ';
  for (const ForeignFormat& format : foreign_formats) {
    if (by_name && extension.size() > 1 && format.extensions.find(extension) != not_found)
      return format.description;
  }
  if (extension == ".cpa ") return {};  // where any word may start a line
  for (const ForeignFormat& format : foreign_formats) {
    for (const std::string_view start : split(format.starts, '|')) {
      if (!start.empty() && (std::string(first) + ' ').starts_with(start))
        return format.description;
    }
  }
  return {};
}

}  // namespace cpa::detail
