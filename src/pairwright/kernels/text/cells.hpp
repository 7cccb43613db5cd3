// Finds the cells of delimited text (RFC 4180), and reads them as ids or numbers without copying them.
// Time: linear in the length of the text; for ids, expected.
// Only regular text is split here. Anything else is declined, and left to a parser that can name the fault.
// The loops call `poll` once for each cell, which may throw to end them.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <string_view>
#include <vector>

namespace pairwright {

// Where a cell starts in the text, and in the low bits its length. Outer quotes are left out; inner ones are doubled.
using Cell = uint64_t;
constexpr int length_bits = 17;
constexpr size_t longest_cell = (size_t(1) << length_bits) - 1;

inline std::string_view content(std::string_view text, Cell cell) {
    return text.substr(cell >> length_bits, cell & longest_cell);  // throws if the cell is not of this text
}

// Room for `height` cells in each of `width` columns, one column after the other.
struct Columns {
    Cell* cells;
    size_t width, height;

    Cell& at(size_t column, size_t row) const { return cells[column * height + row]; }
};

// Fills a cell of each column for every row from `at` on, and returns the number of rows. Short rows get empty cells,
// and spaces before a cell are skipped. Declines a stray quote, a cell that is too long, and one that has no room.
template <class Poll>
std::optional<size_t> split_cells(std::string_view text, size_t at, char delimiter, Columns columns, Poll poll) {
    bool ends_cell[256] = {};
    ends_cell[uint8_t(delimiter)] = ends_cell[uint8_t('\n')] = ends_cell[uint8_t('"')] = true;
    const size_t size = text.size();
    size_t row = 0;
    for (; at < size; ++row) {
        if (row == columns.height) return std::nullopt;
        size_t column = 0;
        for (bool more = true; more; ++column, ++at) {
            poll();
            while (at < size && text[at] == ' ' && delimiter != ' ') ++at;
            size_t start = at, end;
            if (at < size && text[at] == '"') {
                end = text.find('"', ++start);
                while (end < size - 1 && text[end + 1] == '"') end = text.find('"', end + 2);
                if (end == text.npos) return std::nullopt;
                at = end + 1;
            } else {
                while (at < size && !ends_cell[uint8_t(text[at])]) ++at;
                end = at;
            }
            more = at < size && text[at] == delimiter;
            if ((!more && at < size && text[at] != '\n') || end - start > longest_cell) return std::nullopt;
            if (column < columns.width) columns.at(column, row) = Cell(start) << length_bits | (end - start);
            else if (end > start) return std::nullopt;
        }
        for (; column < columns.width; ++column) columns.at(column, row) = 0;
    }
    return row;
}

// Numbers the distinct contents in order of appearance. Returns the first cell with each.
template <class Poll>
std::vector<Cell> number_cells(std::string_view text, const Cell* cells, size_t count, int32_t* codes, Poll poll) {
    struct Slot {
        uint32_t hash = 0;
        int32_t code = -1;
    };
    std::vector<Slot> slots(64);  // open addressing, at most a quarter full
    std::vector<Cell> first;
    for (size_t row = 0; row < count; ++row) {
        poll();
        const std::string_view own = content(text, cells[row]);
        uint64_t mixed = 0;
        for (char letter : own) mixed = (mixed ^ uint8_t(letter)) * 0x9E3779B97F4A7C15 + 1;
        const uint32_t hash = uint32_t(mixed >> 32);
        size_t k = hash & (slots.size() - 1);
        while (slots[k].code >= 0 && (slots[k].hash != hash || content(text, first[slots[k].code]) != own))
            k = (k + 1) & (slots.size() - 1);
        if (slots[k].code < 0) {
            slots[k] = {hash, int32_t(first.size())};
            first.push_back(cells[row]);
        }
        codes[row] = slots[k].code;
        if (4 * first.size() <= slots.size()) continue;
        std::vector<Slot> larger(2 * slots.size());
        for (const Slot& slot : slots) {
            if (slot.code < 0) continue;
            for (k = slot.hash & (larger.size() - 1); larger[k].code >= 0;) k = (k + 1) & (larger.size() - 1);
            larger[k] = slot;
        }
        slots.swap(larger);
    }
    return first;
}

// Returns the double nearest to a plainly written number with this decimal mark, and NaN for any other content.
// Up to 15 digits are exact in a double, as is their power of ten, so one division rounds correctly (Clinger, 1990).
inline double plain_number(std::string_view cell, char mark) {
    while (!cell.empty() && cell.back() == ' ') cell.remove_suffix(1);
    const bool negative = !cell.empty() && cell[0] == '-';
    uint64_t digits = 0, count = 0, power = 0;
    size_t at = negative;
    for (; at < cell.size() && count <= 15; ++at) {
        if (cell[at] == mark && !power) {
            power = 1;
        } else if (cell[at] >= '0' && cell[at] <= '9') {
            digits = 10 * digits + uint64_t(cell[at] - '0');
            power *= 10;
            ++count;
        } else {
            break;
        }
    }
    if (at == cell.size() && count && count <= 15)
        return (negative ? -1.0 : 1.0) * double(digits) / double(power ? power : 1);

    char copy[64] = {}, *end = nullptr;
    if (cell.empty() || cell.size() >= sizeof copy || cell.find_first_of(mark == '.' ? "xX," : "xX.") != cell.npos)
        return NAN;
    std::replace_copy(cell.begin(), cell.end(), copy, mark, '.');
    const double value = std::strtod(copy, &end);
    return end == copy + cell.size() ? value : NAN;
}

}  // namespace pairwright
