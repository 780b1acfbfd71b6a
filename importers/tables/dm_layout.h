// The page layout of Datamine's .dm files, for the reader and the writer.
#pragma once

namespace stopewright::dm {

constexpr int page_words = 512, record_words_in_page = 508;
constexpr int marker_word = 24, field_count_word = 25, first_field_word = 28;
constexpr int field_words = 7, fields_in_first_page = 68, most_fields = 256;
constexpr double extended_marker = 456789, absent_number = -1e30;

}  // namespace stopewright::dm
