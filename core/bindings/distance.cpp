#include <algorithm>

#include "bindings/arrays.hpp"
#include "distance/search.hpp"
#include "distance/shared.hpp"

namespace foldless::distance {
namespace {

template <class T>
std::span<const T> span_of(const In<T>& array) {
  return {array.data(), array.size()};
}

void require_words(const In<uint8_t>& data, const In<int64_t>& offsets, size_t count) {
  bool valid = count < 1u << 30 && offsets.size() == count + 1;
  valid = valid && offsets(0) == 0 && size_t(offsets(count)) == data.size();
  for (size_t i = 0; valid && i < count; ++i)
    valid = offsets(i) < offsets(i + 1) && offsets(i + 1) - offsets(i) <= kMaxLength;
  if (!valid) throw nb::value_error("the offsets do not describe words");
}

void make_word_set(WordSet* self, In<uint8_t> letters, In<int64_t> offsets, In<int64_t> groups, bool with_reverse) {
  require_words(letters, offsets, groups.size());
  if (std::ranges::any_of(span_of(letters), [](uint8_t letter) { return letter < 1 || letter > 15; }))
    throw nb::value_error("a letter is a set of bases, from 1 to 15");
  without_gil([&] { new (self) WordSet(span_of(letters), span_of(offsets), span_of(groups), with_reverse); });
}

void require_query(int metric, int edits) {
  if (metric < 0 || metric > 2 || edits < 0 || edits > kMaxEdits) throw nb::value_error("no such search");
}

PairQuery query_of(const WordSet& words, int metric, int radius, int edits, const In<bool>& active, bool across,
                   size_t listed) {
  require_query(metric, edits);
  if (active.size() != words.size()) throw nb::value_error("one flag a word is needed");
  return {Metric(metric), std::min(radius, kMaxLength), edits, span_of(active), across, listed};
}

// A negative radius asks for the nearest strand at any distance.
double cost(const WordSet& words, int metric, int radius, int edits, In<bool> active, bool across) {
  const PairQuery query = query_of(words, metric, radius, edits, active, across, 0);
  return without_gil([&] { return (radius < 0 ? scan_nearest_cost : find_pairs_cost)(words, query); });
}

nb::object search(const WordSet& words, int metric, int radius, int edits, In<bool> active, bool across, size_t listed,
                  Control& control, int index, int count) {
  const PairQuery query = query_of(words, metric, radius, edits, active, across, listed);
  if (index < 0 || index >= count) throw nb::value_error("no such shard");
  Findings findings = without_gil([&] {
    Shard shard(words, query, control, index, count);
    (radius < 0 ? scan_nearest : find_pairs)(shard);
    return shard.finish();
  });
  std::vector<int64_t> closest;
  for (const Pair& pair : findings.closest) closest.insert(closest.end(), {pair.distance, pair.first, pair.second});
  return nb::make_tuple(to_numpy(std::move(findings.nearest)), to_numpy(std::move(findings.involved)),
                        to_numpy(std::move(closest), {findings.closest.size(), 3}), findings.total);
}

// The distance from one strand to each of the others; with `edits`, 0 where the balls meet and 1 elsewhere.
Out<int64_t> distances(const WordSet& words, int metric, int edits, uint32_t strand, In<int64_t> others) {
  require_query(metric, edits);
  const auto missing = [&](uint64_t s) { return s / 2 >= words.size() || (s % 2 && !words.with_reverse()); };
  if (missing(strand) || std::ranges::any_of(span_of(others), missing)) throw nb::index_error("no such strand");
  return to_numpy(without_gil([&] {
    Balls balls(edits);
    std::vector<int64_t> found;
    for (int64_t other : span_of(others))
      found.push_back(edits ? !balls.meet(words[strand], words[other], Overlap{})
                            : distance(Metric(metric), words[strand], words[other]));
    return found;
  }));
}

Out<int64_t> shared(In<uint8_t> codes, In<int64_t> offsets, In<int64_t> owners, In<int64_t> groups, int length,
                    uint64_t part, uint64_t parts) {
  require_words(codes, offsets, owners.size());
  if (groups.size() != owners.size()) throw nb::value_error("each word needs a group and an owner");
  if (length < 1) throw nb::value_error("a k-mer is not empty");
  const OwnedWords words{span_of(codes), span_of(offsets), span_of(owners), span_of(groups)};
  const auto kmers = without_gil([&] { return shared_kmers(words, length, part, parts); });
  std::vector<int64_t> rows;
  for (const SharedKmer& s : kmers) rows.insert(rows.end(), {s.word, s.start, s.partner, s.reverse});
  return to_numpy(std::move(rows), {kmers.size(), 4});
}

}  // namespace

void bind(nb::module_ m) {
  m.attr("MAX_EDITS") = kMaxEdits;
  nb::class_<Control>(m, "Control")
      .def(nb::init<int64_t, int64_t>(), "budget"_a, "pair_budget"_a)
      .def("work", [](const Control& control) { return control.work.load(); })
      .def("stopped", &Control::stopped)
      .def("stop", &Control::stop);
  nb::class_<WordSet>(m, "WordSet")
      .def("__init__", &make_word_set, "letters"_a, "offsets"_a, "groups"_a, "with_reverse"_a)
      .def("first_copy", [](const WordSet& words) { return to_numpy(std::vector(words.first_copy())); })
      .def("cost", &cost, "metric"_a, "radius"_a, "edits"_a, "active"_a, "across"_a)
      .def("search", &search, "metric"_a, "radius"_a, "edits"_a, "active"_a, "across"_a, "listed"_a, "control"_a,
           "index"_a, "count"_a)
      .def("distances", &distances, "metric"_a, "edits"_a, "strand"_a, "others"_a);
  m.def("shared_kmers", &shared, "codes"_a, "offsets"_a, "owners"_a, "groups"_a, "length"_a, "part"_a, "parts"_a);
}

}  // namespace foldless::distance
