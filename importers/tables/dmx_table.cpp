// Datamine's .dmx: LZ4 chunks, each with a checksum, listed in a directory that a trailer points to.
#include <lz4.h>
#include <xxhash.h>

#include <map>
#include <utility>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"
#include "importers/tables/column_builder.h"
#include "importers/tables/table_file.h"

namespace stopewright {
namespace {

constexpr std::size_t trailer_bytes = 25;
constexpr auto order = std::endian::little;

struct Chunk {
    std::uint64_t offset = 0;
    std::uint32_t stored = 0, plain = 0, checksum = 0;
    std::map<std::string, int> properties;
};

Chunk read_chunk_place(ByteReader& reader) {
    return {reader.read<std::uint64_t>(),
            reader.read<std::uint32_t>(),
            reader.read<std::uint32_t>(),
            reader.read<std::uint32_t>(),
            {}};
}

std::string unpack(ByteReader& file, const Chunk& chunk) {
    file.seek(chunk.offset);
    std::string plain(file.take(chunk.stored));
    // LZ4 cannot expand by more than 255 times.
    if (chunk.plain > limits::unpacked_chunk_bytes || chunk.plain / 256 > chunk.stored || chunk.stored > chunk.plain)
        file.fail(fmt::format("a chunk claims to unpack to {} bytes", grouped(chunk.plain)));
    if (chunk.stored != chunk.plain) {
        const std::string packed = std::exchange(plain, std::string(chunk.plain, '\0'));
        if (LZ4_decompress_safe(packed.data(), plain.data(), static_cast<int>(chunk.stored),
                                static_cast<int>(chunk.plain)) != std::ssize(plain))
            file.fail("a chunk does not unpack");
    }
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION  // a fuzzer would never get past a checksum
    if (XXH32(plain.data(), plain.size(), 0) != chunk.checksum) file.fail("a chunk fails its checksum");
#endif
    return plain;
}

std::string read_text(ByteReader& reader) {
    std::string_view raw = reader.take(std::size_t{2} * reader.read<std::uint16_t>());
    return std::string(trimmed(decode_wide(raw, {2, false, ""})));
}

std::vector<Chunk> read_directory(ByteReader reader) {
    std::vector<Chunk> chunks;
    for (auto count = reader.read<std::uint32_t>(); count > 0; --count) {
        Chunk& chunk = chunks.emplace_back(read_chunk_place(reader));
        for (auto properties = reader.read<std::uint16_t>(); properties > 0; --properties) {
            int& value = chunk.properties[read_text(reader)];
            switch (reader.read<std::uint16_t>()) {
                case 0:
                    break;
                case 3:
                case 22:
                    value = reader.read<std::int32_t>();
                    break;
                case 5:
                    reader.take(8);
                    break;
                case 8:
                    read_text(reader);
                    break;
                case 11:
                    reader.take(2);
                    break;
                case 17:
                    value = reader.read<std::uint8_t>();
                    break;
                default:
                    reader.fail("its directory has a property of unknown type");
            }
        }
    }
    return chunks;
}

struct DmxField {
    std::string name;
    std::optional<double> number;  // the default; none for a text field
    std::string text;
    bool wanted = true;
    ColumnBuilder values;
};

std::vector<DmxField> read_fields(ByteReader reader, const Wanted& wanted) {
    const auto count = reader.read<std::uint32_t>();
    if (count > limits::fields) reader.fail(fmt::format("it claims more than {} fields", limits::fields));
    std::vector<DmxField> fields(count);
    for (DmxField& field : fields) {
        field.name = read_text(reader);
        field.wanted = !wanted || wanted(field.name);
        if (reader.read<std::uint8_t>() == 1) {
            field.number = reader.read<double>();
        } else {
            field.text = read_text(reader);
        }
        reader.take(5);  // whether it is implicit, which each page repeats, and its width
    }
    return fields;
}

void read_text_column(ByteReader& reader, std::size_t rows, ColumnBuilder& values) {
    std::vector<std::string> labels;
    for (auto count = reader.read<std::uint32_t>(); count > 0; --count) labels.push_back(read_text(reader));
    if (reader.read<std::uint32_t>() != rows) reader.fail("a column and its page differ in length");
    const auto width = reader.read<std::uint8_t>();
    if (width != 1 && width != 2) reader.fail("a text column has an index of unknown width");
    for (std::size_t row = 0; row < rows; ++row) {
        const std::size_t index = width == 1 ? reader.read<std::uint8_t>() : reader.read<std::uint16_t>();
        if (index < 1 || index > labels.size()) reader.fail("a text is not in its page's dictionary");
        values.add_text(labels[index - 1]);
    }
}

void read_page(ByteReader reader, std::size_t rows, std::vector<DmxField>& fields) {
    const auto stored = reader.read<std::uint32_t>();
    for (std::size_t n = 0; n < fields.size(); ++n) {
        ColumnBuilder values;
        const int kind = n < stored ? reader.read<std::uint8_t>() : 0;
        if (kind == 0) {
            for (std::size_t row = 0; row < rows; ++row)
                fields[n].number ? values.add_datamine(*fields[n].number) : values.add_text(fields[n].text);
        } else if (kind == 1 && reader.read<std::uint32_t>() == rows) {
            for (std::size_t row = 0; row < rows; ++row) values.add_datamine(reader.read<double>());
        } else if (kind == 2) {
            read_text_column(reader, rows, values);
        } else {
            reader.fail("a column is of unknown kind or length");
        }
        if (fields[n].wanted) fields[n].values.append(values);
    }
}

}  // namespace

Table parse_dmx(std::string_view bytes, const std::string& source, const Wanted& wanted) {
    ByteReader file(bytes, source, order);
    file.seek(bytes.size() - std::min(bytes.size(), trailer_bytes));
    if (file.take(4) != "DMX\1") file.fail("it does not end as a .dmx file does");
    const std::string directory = unpack(file, read_chunk_place(file));

    Table table{source, 0, {}, {}};
    std::vector<DmxField> fields;
    std::vector<Chunk> chunks = read_directory({directory, source, order});
    double all_rows = 0;
    for (Chunk& chunk : chunks)
        if (chunk.properties["T"] == 1) all_rows = std::max<double>(all_rows, chunk.properties["B"]);
    for (Chunk& chunk : chunks) {
        if (chunk.properties["T"] != 1) continue;
        const std::string plain = unpack(file, chunk);
        if (chunk.properties.contains("S")) {
            if (!fields.empty()) file.fail("it has two lists of fields");
            fields = read_fields({plain, source, order}, wanted);
            continue;
        }
        const std::int64_t first = chunk.properties["A"], rows = chunk.properties["B"] - first + 1;
        if (fields.empty() || first != static_cast<std::int64_t>(table.rows) + 1 || rows < 1 || rows > 65536)
            file.fail("its pages are out of order");
        table.rows += rows;
        if (all_rows * static_cast<double>(fields.size()) > limits::table_values)
            throw InputError("{}: it unpacks to more than {} values; export fewer fields or rows", source,
                             grouped(limits::table_values));
        read_page({plain, source, order}, rows, fields);
    }
    if (fields.empty()) file.fail("it lists no fields");
    for (DmxField& field : fields) {
        Column& column = table.columns.emplace_back(field.values.finish(field.name));
        column.loaded = field.wanted;
        column.stated_default = field.number;
    }
    return table;
}

}  // namespace stopewright
