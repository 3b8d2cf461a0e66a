#include <algorithm>

#include "bindings/arrays.hpp"
#include "storage/assembly.hpp"
#include "storage/candidates.hpp"
#include "storage/clustering.hpp"
#include "storage/mates.hpp"
#include "storage/splitter.hpp"
#include "storage/variants.hpp"

namespace foldless::storage {
namespace {

SequenceView view(const In<uint8_t>& data, const In<int64_t>& offsets) {
  require(offsets.size() > 0 && static_cast<size_t>(offsets(offsets.size() - 1)) <= data.size(), "bad offsets");
  return {data.data(), offsets.data(), offsets.size() - 1};
}

nb::tuple to_arrays(SequenceList&& list) {
  return nb::make_tuple(to_numpy(std::move(list.data)), to_numpy(std::move(list.offsets)));
}

void make_code(StrandCode* code, In<uint16_t, 2> weights, uint32_t key, int payload_bytes, int index_bits, int tag_bits,
               int attempt_bits, int carrying) {
  require(weights.shape(0) == kContexts && weights.shape(1) == 4, "weights are 64 rows of 4");
  new (code) StrandCode(weights.data(), {key, payload_bytes, index_bits, tag_bits, attempt_bits, carrying});
}

nb::tuple candidates(const StrandCode& code, In<uint8_t, 2> payloads, In<int64_t> indices, In<int64_t> attempts,
                     size_t each, size_t length, In<uint8_t> left, In<uint8_t> right, int least_gc, int most_gc,
                     int64_t most_hairpin_score) {
  const size_t count = payloads.shape(0), bytes = code.frame().payload_bytes;
  require(payloads.shape(1) == bytes && indices.size() == count && attempts.size() == count, "shapes differ");
  require(length >= static_cast<size_t>(code.frame().carrying) && length <= kMaxStrandLength, "bad length");
  require(left.size() + length + right.size() <= kMaxOligoLength, "the flanks are too long");
  std::vector<uint8_t> strands;
  std::vector<int64_t> rows, found;
  without_gil([&] {
    const Sieve sieve{least_gc, most_gc, most_hairpin_score};
    const uint64_t end = uint64_t{1} << code.frame().attempt_bits;
    Sequence oligo(left.size() + length + right.size());
    std::copy_n(left.data(), left.size(), oligo.begin());
    std::copy_n(right.data(), right.size(), oligo.end() - right.size());
    const std::span strand(oligo.data() + left.size(), length);
    for (size_t row = 0; row < count; ++row) {
      Packet packet{static_cast<uint64_t>(indices(row)), static_cast<uint64_t>(attempts(row)), {}};
      std::copy_n(payloads.data() + row * bytes, bytes, packet.payload.begin());
      for (size_t n = 0; n < each && next_candidate(code, sieve, end, packet, strand, oligo); ++n) {
        strands.insert(strands.end(), strand.begin(), strand.end());
        rows.push_back(static_cast<int64_t>(row));
        found.push_back(static_cast<int64_t>(packet.attempt++));
      }
    }
  });
  const size_t made = rows.size();
  return nb::make_tuple(to_numpy(std::move(strands), {made, length}), to_numpy(std::move(rows)),
                        to_numpy(std::move(found)));
}

// Calls read(bases, found) for both strands of each sequence. A start on the other strand is given as ~start.
template <class Read>
nb::tuple packets_of(const StrandCode& code, SequenceView sequences, Read&& read) {
  const size_t bytes = code.frame().payload_bytes;
  std::vector<int64_t> rows, indices, attempts, starts;
  std::vector<uint8_t> payloads;
  without_gil([&] {
    for (size_t row = 0; row < sequences.count; ++row)
      for (const bool reversed : {false, true}) {
        std::vector<Sighting> found;
        read(reversed ? Bases(reverse_complement(sequences[row])) : sequences[row], found);
        for (const auto& [packet, start] : found) {
          rows.push_back(static_cast<int64_t>(row));
          indices.push_back(static_cast<int64_t>(packet.index));
          attempts.push_back(static_cast<int64_t>(packet.attempt));
          starts.push_back(reversed ? ~start : start);
          payloads.insert(payloads.end(), packet.payload.begin(), packet.payload.begin() + bytes);
        }
      }
  });
  const size_t count = rows.size();
  return nb::make_tuple(to_numpy(std::move(rows)), to_numpy(std::move(indices)), to_numpy(std::move(attempts)),
                        to_numpy(std::move(payloads), {count, bytes}), to_numpy(std::move(starts)));
}

nb::tuple scan(const StrandCode& code, In<uint8_t> data, In<int64_t> offsets) {
  return packets_of(code, view(data, offsets), [&](Bases bases, auto& found) { code.scan(bases, found); });
}

nb::tuple search(const StrandCode& code, In<uint8_t> data, In<int64_t> offsets, int substitutions, int insertions,
                 int deletions, bool adjacent, int last_start) {
  require(std::min({substitutions, insertions, deletions}) >= 0 && substitutions + insertions + deletions <= 4,
          "up to 4 edits");
  return packets_of(code, view(data, offsets), [&](Bases bases, auto& found) {
    code.search(bases, last_start, {substitutions, insertions, deletions, adjacent}, found);
  });
}

nb::tuple cut_flanks(In<uint8_t> data, In<int64_t> offsets, In<uint8_t> left, In<uint8_t> right, int strand_length) {
  require(left.size() <= 128 && right.size() <= 128, "a flank has up to 128 bases");
  const SequenceView reads = view(data, offsets);
  SequenceList cut;
  without_gil([&] {
    for (size_t row = 0; row < reads.count; ++row)
      cut.add(between_flanks(reads[row], {left.data(), left.size()}, {right.data(), right.size()}, strand_length));
  });
  return to_arrays(std::move(cut));
}

nb::tuple join_pairs(In<uint8_t> data, In<int64_t> offsets, In<uint8_t> qualities, In<uint8_t> mate_data,
                     In<int64_t> mate_offsets, In<uint8_t> mate_qualities) {
  require(offsets.size() == mate_offsets.size(), "each read needs a mate");
  const SequenceView first = view(data, offsets), second = view(mate_data, mate_offsets);
  const auto mate = [](SequenceView reads, const In<uint8_t>& scores, size_t row) {
    const bool scored = std::cmp_greater_equal(scores.size(), reads.offsets[reads.count]);
    return Mate{reads[row], scored ? Bases(scores.data() + reads.offsets[row], reads[row].size()) : Bases()};
  };
  SequenceList reads;
  size_t overlapping = 0;
  without_gil([&] {
    for (size_t row = 0; row < first.count; ++row)
      overlapping += join_mates(mate(first, qualities, row), mate(second, mate_qualities, row), reads);
  });
  return nb::make_tuple(to_numpy(std::move(reads.data)), to_numpy(std::move(reads.offsets)), overlapping);
}

template <class Indexed>
void index_reads(Indexed* indexed, In<uint8_t> data, In<int64_t> offsets) {
  require(data.size() + offsets.size() < INT32_MAX, "too many bases");
  const SequenceView reads = view(data, offsets);
  without_gil([&] { new (indexed) Indexed(reads); });
}

nb::tuple contigs(Assembly& assembly, In<int64_t> seeds) {
  SequenceList grown;
  without_gil([&] {
    for (size_t i = 0; i < seeds.size(); ++i) assembly.grow_from(seeds(i), grown);
  });
  return to_arrays(std::move(grown));
}

nb::tuple split(const Splitter& splitter, In<int64_t> rows) {
  SequenceList pieces;
  without_gil([&] {
    for (size_t i = 0; i < rows.size(); ++i) splitter.split(rows(i), pieces);
  });
  return to_arrays(std::move(pieces));
}

Out<int64_t> hairpin_scores(In<uint8_t, 2> strands) {
  const size_t length = strands.shape(1);
  require(length <= kMaxOligoLength, "bad length");
  return to_numpy(without_gil([&] {
    std::vector<int64_t> scores(strands.shape(0));
    for (size_t row = 0; row < scores.size(); ++row)
      scores[row] = hairpin_score({strands.data() + row * length, length});
    return scores;
  }));
}

// Owns the reads, whose codes must be 0 to 3, and their cores. A cluster is members[bounds[i]:bounds[i + 1]].
class ReadSet {
 public:
  ReadSet(In<uint8_t> data, In<int64_t> offsets, int window, int percent_edits)
      : data_(data), offsets_(offsets), whole_(view(data, offsets)), likeness_{window, percent_edits}, flanks_(whole_) {
    require(whole_.count < UINT32_MAX && window >= 1 && window <= 128, "too many reads, or a bad window");
    for (size_t row = 0; row < whole_.count; ++row) {
      require(whole_[row].size() >= kShortestRead && whole_[row].size() <= kLongestRead, "bad read length");
      cores_.push_back({0, static_cast<int16_t>(whole_[row].size())});
    }
  }

  Reads reads() const { return {whole_, cores_.data()}; }
  Likeness likeness() const { return likeness_; }

  void trim(size_t first, size_t end) {
    for (size_t row = first; row < std::min(end, whole_.count); ++row) cores_[row] = flanks_.core(whole_[row]);
  }

  nb::tuple typical(In<int64_t> members, In<int64_t> bounds, int rank) const {
    SequenceList drafts;
    each_cluster(members, bounds, [&](size_t, Members cluster) { drafts.add(typical_read(reads(), cluster, rank)); });
    return to_arrays(std::move(drafts));
  }

  nb::tuple polish(In<int64_t> members, In<int64_t> bounds, In<uint8_t> data, In<int64_t> offsets, int first_round,
                   int end_round) const {
    const SequenceView drafts = drafts_of(bounds, data, offsets);
    Polisher polisher(reads(), likeness_);
    SequenceList polished;
    each_cluster(members, bounds, [&](size_t i, Members cluster) {
      Sequence draft(drafts[i].begin(), drafts[i].end());
      polisher.polish(cluster, draft, first_round, end_round);
      polished.add(draft);
    });
    return to_arrays(std::move(polished));
  }

  nb::tuple runners_up(In<int64_t> members, In<int64_t> bounds, In<uint8_t> data, In<int64_t> offsets,
                       size_t count) const {
    const SequenceView drafts = drafts_of(bounds, data, offsets);
    Polisher polisher(reads(), likeness_);
    return guesses(members, bounds, [&](size_t i, Members cluster) {
      return polisher.runners_up(cluster, Sequence(drafts[i].begin(), drafts[i].end()), count);
    });
  }

  nb::tuple variants(In<int64_t> members, In<int64_t> bounds, In<uint8_t> data, In<int64_t> offsets, int length,
                     size_t count) const {
    const SequenceView drafts = drafts_of(bounds, data, offsets);
    return guesses(members, bounds, [&](size_t i, Members cluster) {
      return storage::variants(reads(), cluster, likeness_, drafts[i], length, count);
    });
  }

  Out<int64_t> cores() const {
    std::vector<int64_t> ends;
    for (const Core& core : cores_) ends.insert(ends.end(), {core.begin, core.end});
    return to_numpy(std::move(ends), {cores_.size(), 2});
  }

  Out<int64_t> outliers(In<int64_t> members, In<int64_t> bounds, In<uint8_t> data, In<int64_t> offsets) const {
    const SequenceView drafts = drafts_of(bounds, data, offsets);
    std::vector<int64_t> unlike;
    each_cluster(members, bounds, [&](size_t i, Members cluster) {
      const Probe probe(drafts[i], likeness_);
      for (const int64_t member : cluster)
        if (!probe.accepts(probe.search_both_strands(whole_[member]))) unlike.push_back(member);
    });
    return to_numpy(std::move(unlike));
  }

 private:
  static SequenceView drafts_of(const In<int64_t>& bounds, const In<uint8_t>& data, const In<int64_t>& offsets) {
    require(bounds.size() == offsets.size(), "each cluster needs one draft");
    return view(data, offsets);
  }

  template <class Visit>
  static void each_cluster(const In<int64_t>& members, const In<int64_t>& bounds, Visit&& visit) {
    without_gil([&] {
      for (size_t i = 0; i + 1 < bounds.size(); ++i)
        visit(i, Members(members.data() + bounds(i), members.data() + bounds(i + 1)));
    });
  }

  // All that guess(i, members) gives, and the cluster of each.
  template <class Guess>
  static nb::tuple guesses(const In<int64_t>& members, const In<int64_t>& bounds, Guess&& guess) {
    SequenceList sequences;
    std::vector<int64_t> clusters;
    each_cluster(members, bounds, [&](size_t i, Members cluster) {
      for (const Sequence& sequence : guess(i, cluster)) {
        sequences.add(sequence);
        clusters.push_back(static_cast<int64_t>(i));
      }
    });
    return nb::make_tuple(to_numpy(std::move(sequences.data)), to_numpy(std::move(sequences.offsets)),
                          to_numpy(std::move(clusters)));
  }

  In<uint8_t> data_;
  In<int64_t> offsets_;
  SequenceView whole_;
  Likeness likeness_;
  FlankFinder flanks_;
  std::vector<Core> cores_;
};

void make_clustering(Clustering* clustering, const ReadSet& reads, int k) {
  require(k >= 1 && k < 32, "k is 1 to 31");
  new (clustering) Clustering(reads.reads(), k, reads.likeness());
}

}  // namespace

void bind(nb::module_ m) {
  using Released = nb::call_guard<nb::gil_scoped_release>;
  m.attr("SHORTEST_READ") = kShortestRead;
  m.attr("LONGEST_READ") = kLongestRead;
  m.attr("SHORTEST_JOINED") = kShortestJoined;
  m.attr("PASSES") = Clustering::kPasses;
  m.attr("BINS") = Clustering::kBins;
  m.attr("SHORTEST_PIECE") = kShortestPiece;
  m.def("cut_flanks", &cut_flanks, "data"_a, "offsets"_a, "left"_a, "right"_a, "strand_length"_a);
  m.def("join_pairs", &join_pairs, "data"_a, "offsets"_a, "qualities"_a, "mate_data"_a, "mate_offsets"_a,
        "mate_qualities"_a);
  m.def("hairpin_scores", &hairpin_scores, "strands"_a);
  nb::class_<StrandCode>(m, "StrandCode")
      .def("__init__", &make_code, "weights"_a, "key"_a, "payload_bytes"_a, "index_bits"_a, "tag_bits"_a,
           "attempt_bits"_a, "carrying"_a)
      .def("candidates", &candidates, "payloads"_a, "indices"_a, "attempts"_a, "each"_a, "length"_a, "left"_a,
           "right"_a, "least_gc"_a, "most_gc"_a, "most_hairpin_score"_a)
      .def("scan", &scan, "data"_a, "offsets"_a)
      .def("search", &search, "data"_a, "offsets"_a, "substitutions"_a, "insertions"_a, "deletions"_a, "adjacent"_a,
           "last_start"_a);
  nb::class_<Assembly>(m, "Assembly")
      .def("__init__", &index_reads<Assembly>, "data"_a.noconvert(), "offsets"_a.noconvert(), nb::keep_alive<1, 2>(),
           nb::keep_alive<1, 3>())
      .def("contigs", &contigs, "seeds"_a);
  nb::class_<Splitter>(m, "Splitter")
      .def("__init__", &index_reads<Splitter>, "data"_a.noconvert(), "offsets"_a.noconvert(), nb::keep_alive<1, 2>(),
           nb::keep_alive<1, 3>())
      .def("shortest_split", &Splitter::shortest_split)
      .def("split", &split, "rows"_a);
  nb::class_<ReadSet>(m, "ReadSet")
      .def(nb::init<In<uint8_t>, In<int64_t>, int, int>(), "data"_a, "offsets"_a, "window"_a, "percent_edits"_a)
      .def("trim", &ReadSet::trim, "first"_a, "end"_a, Released())
      .def("typical", &ReadSet::typical, "members"_a, "bounds"_a, "rank"_a)
      .def("polish", &ReadSet::polish, "members"_a, "bounds"_a, "data"_a, "offsets"_a, "first_round"_a, "end_round"_a)
      .def("runners_up", &ReadSet::runners_up, "members"_a, "bounds"_a, "data"_a, "offsets"_a, "count"_a)
      .def("variants", &ReadSet::variants, "members"_a, "bounds"_a, "data"_a, "offsets"_a, "length"_a, "count"_a)
      .def("cores", &ReadSet::cores)
      .def("outliers", &ReadSet::outliers, "members"_a, "bounds"_a, "data"_a, "offsets"_a);
  nb::class_<Clustering>(m, "Clustering")
      .def("__init__", &make_clustering, "reads"_a, "k"_a, nb::keep_alive<1, 2>())
      .def("collect", &Clustering::collect, "part"_a, "first"_a, "end"_a, Released())
      .def("link", &Clustering::link, "bin"_a, Released())
      .def("leaders", [](Clustering& clustering) { return to_numpy(clustering.leaders()); });
}

}  // namespace foldless::storage
