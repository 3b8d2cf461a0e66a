// The fields of a read's header.
#pragma once

#include <string_view>

namespace foldless::reads {

// A header up to its first space or tab.
std::string_view read_id(std::string_view header);

// Whether two headers have the same id, but for a last digit from 1 to 4 on both.
bool are_mates(std::string_view header, std::string_view other);

// The lane in an Illumina read name, which an archive may have put second; 0 if there is none.
int lane_of(std::string_view header);

// The index reads in `BC:Z:ACGT-TTGA`, or else in the last field that holds bases: `1:N:0:ACGT+TTGA` or `#ACGT/1`.
std::pair<std::string_view, std::string_view> indexes_of(std::string_view header);

// NAME in `sim1 word=NAME strand=+`.
std::string_view label_of(std::string_view header);

}  // namespace foldless::reads
