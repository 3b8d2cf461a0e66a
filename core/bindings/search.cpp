#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <numeric>

#include "bindings/arrays.hpp"
#include "search/clique.hpp"
#include "search/coset.hpp"
#include "search/near.hpp"
#include "search/packer.hpp"
#include "search/plateau.hpp"

namespace foldless::search {
namespace {

using Four = std::array<int, 4>;
using Three = std::array<int, 3>;

Separation separation(Four values) {
  const auto [length, metric, radius, rc] = values;
  require(length >= 1 && metric >= 0 && metric <= 3 && radius >= 0, "not a separation");
  require(Metric(metric) != Metric::balls || radius <= distance::kMaxEdits, "too many edits");
  return {length, Metric(metric), radius, rc != 0};
}

Coset coset(int length, uint64_t offset, const std::vector<uint64_t>& generators) {
  require(length >= 1 && length <= 32 && generators.size() <= 2 * size_t(length), "not a coset");
  require(std::accumulate(generators.begin(), generators.end(), offset, std::bit_or()) <= low_bases(length),
          "too wide");
  return {length, offset, generators};
}

Out<uint64_t> random_numbers(uint64_t seed, size_t count) {
  Random random(seed);
  std::vector<uint64_t> numbers(count);
  for (uint64_t& number : numbers) number = random.next();
  return to_numpy(std::move(numbers));
}

Out<uint64_t> pack_rows(In<uint8_t, 2> words) {
  const int length = static_cast<int>(words.shape(1));
  require(length <= 32, "only 32 bases fit an integer");
  return to_numpy(without_gil([&] {
    std::vector<uint64_t> packed(words.shape(0));
    for (size_t row = 0; row < packed.size(); ++row) packed[row] = pack(words.data() + row * length, length);
    return packed;
  }));
}

Out<uint8_t> unpack_rows(In<uint64_t> packed, size_t length) {
  auto words = without_gil([&] {
    Bases bases(packed.size() * length);
    for (size_t row = 0; row < packed.size(); ++row)
      unpack(packed(row), static_cast<int>(length), &bases[row * length]);
    return bases;
  });
  return to_numpy(std::move(words), {packed.size(), length});
}

nb::tuple sieve(int length, uint64_t offset, std::vector<uint64_t> generators, uint64_t begin, uint64_t end,
                Three rules) {
  const Coset walked = coset(length, offset, generators);
  require(begin <= end, "not a range");
  Sieved found = without_gil([&] { return sieve_coset(walked, begin, end, {rules[0], rules[1], rules[2]}); });
  return nb::make_tuple(to_numpy(std::move(found.words)), found.wrong_gc, found.long_run);
}

uint64_t count(int length, uint64_t offset, std::vector<uint64_t> generators, Three rules, In<uint8_t> valid,
               bool pairs) {
  const Coset walked = coset(length, offset, generators);
  require(generators.size() < 32 && (!valid.size() || valid.size() > low_bases(length) / 8), "cannot count this");
  return without_gil(
      [&] { return count_coset(walked, {rules[0], rules[1], rules[2]}, {valid.data(), valid.size()}, pairs); });
}

// Calls `action` on each row until it returns false or `work` is spent; returns how many rows it saw.
template <class Action>
size_t each_row(Packer& packer, In<uint8_t, 2> words, uint64_t work, Action action) {
  require(words.shape(1) == size_t(packer.length()), "the words have another length");
  return without_gil([&] {
    size_t row = 0;
    for (const uint64_t start = packer.work(); row < words.shape(0) && packer.work() - start <= work;)
      if (++row, !action(row - 1, words.data() + (row - 1) * packer.length())) break;
    return row;
  });
}

void bind_packer(nb::module_& m) {
  nb::class_<Packer>(m, "Packer")
      .def(
          "__init__",
          [](Packer* self, Four rule, int max_shared, uint64_t expected) {
            new (self) Packer(separation(rule), max_shared, expected);
          },
          "separation"_a, "max_shared"_a, "expected"_a)
      .def("work", &Packer::work)
      .def(
          "add",
          [](Packer& self, In<uint8_t, 2> words, uint64_t work) {
            return each_row(self, words, work, [&](size_t, const uint8_t* word) { return self.add(word), true; });
          },
          "words"_a, "work"_a)
      .def(
          "fitting",
          [](Packer& self, In<uint8_t, 2> words, size_t most, bool add, uint64_t work) {
            std::vector<int64_t> rows;
            const size_t seen = each_row(self, words, work, [&](size_t row, const uint8_t* word) {
              if (!self.fits(word)) return true;
              if (add) self.add(word);
              rows.push_back(static_cast<int64_t>(row));
              return rows.size() < most;
            });
            return nb::make_tuple(to_numpy(std::move(rows)), seen);
          },
          "words"_a, "most"_a, "add"_a, "work"_a)
      .def(
          "steered",
          [](Packer& self, In<uint8_t, 2> words, unsigned alphabet) {
            Bases steered(words.data(), words.data() + words.size());
            each_row(self, words, UINT64_MAX, [&](size_t row, const uint8_t*) {
              return self.steer(&steered[row * self.length()], alphabet), true;
            });
            return to_numpy(std::move(steered), {words.shape(0), words.shape(1)});
          },
          "words"_a, "alphabet"_a);
}

std::vector<uint32_t> start_ids(In<int64_t> start, size_t size) {
  std::vector<uint32_t> ids(start.data(), start.data() + start.size());
  require(std::ranges::all_of(ids, [=](uint32_t id) { return id < size; }), "no such candidate");
  return ids;
}

Plateau listed(Four rule, In<uint64_t> packed, In<uint64_t> group, In<int64_t> start, uint64_t seed) {
  const std::span words(packed.data(), packed.size());
  require(rule[0] <= kLongestDense && std::ranges::adjacent_find(words, std::greater_equal()) == words.end() &&
              (words.empty() || words.back() <= low_bases(rule[0])),
          "the words must be short and sorted");
  const std::span symmetries(group.data(), group.size());
  require(symmetries.size() % (4 * separation(rule).length) == 0 &&
              std::ranges::all_of(symmetries, [&](uint64_t part) { return part <= low_bases(rule[0]); }),
          "not a group of symmetries");
  return Plateau(listed_board(separation(rule), words, symmetries), start_ids(start, words.size()), seed);
}

Plateau compared(Four rule, In<uint8_t, 2> words, In<int64_t> start, uint64_t seed) {
  require(words.shape(1) == size_t(rule[0]), "the words have another length");
  const size_t size = words.shape(0);
  return Plateau(compared_board(separation(rule), words.data(), size), start_ids(start, size), seed);
}

using Dense = In<uint32_t>;

Action action(Four rule, In<uint8_t> group, In<uint8_t> passing, Dense words) {
  const size_t entries = 4 * separation(rule).length;
  require(rule[0] <= kLongestDense && rule[2] <= rule[0] && passing.size() > low_bases(rule[0]) / 8 &&
              std::all_of(words.data(), words.data() + words.size(),
                          [&](uint32_t word) { return word <= low_bases(rule[0]); }),
          "the words must be short");
  const std::span members(group.data(), group.size());
  require(members.size() && members.size() % entries == 0 && std::ranges::max(members) < entries,
          "not a group of symmetries");
  return {separation(rule), members, passing.data()};
}

void bind_clique(nb::module_& m) {
  m.def(
      "orbit_leaders",
      [](Four rule, In<uint8_t> group, In<uint8_t> passing, Dense words) {
        Action acting = without_gil([&] { return action(rule, group, passing, words); });
        auto leaders = without_gil([&] { return acting.leaders({words.data(), words.size()}); });
        return nb::make_tuple(to_numpy(std::move(leaders)), acting.work);
      },
      "separation"_a, "group"_a, "passing"_a, "words"_a);
  nb::class_<Clique>(m, "Clique")
      .def(
          "__init__",
          [](Clique* self, Four rule, In<uint8_t> group, In<uint8_t> passing, Dense leaders, Dense start,
             uint64_t seed) {
            const nb::gil_scoped_release released;
            new (self) Clique(action(rule, group, passing, leaders), {leaders.data(), leaders.size()},
                              {start.data(), start.size()}, seed);
          },
          "separation"_a, "group"_a, "passing"_a, "leaders"_a, "start"_a, "seed"_a, nb::keep_alive<1, 4>())
      .def("run", &Clique::run, "work"_a, "wanted"_a, nb::call_guard<nb::gil_scoped_release>())
      .def("best", [](const Clique& self) { return to_numpy(self.best()); })
      .def(
          "promising", [](Clique& self, size_t most) { return to_numpy(self.promising(most)); }, "most"_a)
      .def("best_size", &Clique::best_size)
      .def("work", &Clique::work);
}

}  // namespace

void bind(nb::module_ m) {
  m.attr("LONGEST_DENSE") = kLongestDense;
  m.def("random_numbers", &random_numbers, "seed"_a, "count"_a);
  m.def("pack", &pack_rows, "words"_a);
  m.def("unpack", &unpack_rows, "packed"_a, "length"_a);
  m.def("sieve_coset", &sieve, "length"_a, "offset"_a, "generators"_a, "begin"_a, "end"_a, "sieve"_a);
  m.def("count_coset", &count, "length"_a, "offset"_a, "generators"_a, "sieve"_a, "valid"_a, "pairs"_a);
  m.def(
      "listing_size",
      [](Four values, uint64_t cap) {
        const Separation rule = separation(values);
        return rule.length > kLongestListed ? cap : listing_size(rule.length, rule.metric, rule.radius, cap);
      },
      "separation"_a, "cap"_a);
  bind_packer(m);
  bind_clique(m);
  nb::class_<Plateau>(m, "Plateau")
      .def("run", &Plateau::run, "work"_a, "wanted"_a, nb::call_guard<nb::gil_scoped_release>())
      .def("best", [](const Plateau& self) { return to_numpy(self.best()); })
      .def("best_size", &Plateau::best_size);
  m.def("listed_plateau", &listed, "separation"_a, "packed"_a, "group"_a, "start"_a, "seed"_a);
  m.def("compared_plateau", &compared, "separation"_a, "words"_a, "start"_a, "seed"_a);
}

}  // namespace foldless::search
