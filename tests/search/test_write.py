import pytest

import foldless
from foldless.search.files import write


@pytest.mark.parametrize("name", ["w.fasta", "w.csv", "w.xlsx", "w.tsv.gz"])
def test_a_design_is_written_with_its_manifest(tmp_path, name):
    words = foldless.design(10, 6, distance=4)
    write(words, str(tmp_path / name))
    audit = foldless.check(tmp_path / name, tmp_path / "w.json")
    assert audit.ok and list(audit.library.sequences) == list(words)


def test_other_words_keep_their_names_and_get_no_manifest(tmp_path):
    (tmp_path / "in.csv").write_text("name,sequence,pool\nx,ACACACAC,1\ny,TCCTTCAA,2\n")
    library = foldless.read(tmp_path / "in.csv", group_by="pool")
    for words in (library, foldless.repair(library)):
        write(words, tmp_path / "out.csv")
        assert (tmp_path / "out.csv").read_text().split()[1:] == ["x,ACACACAC,1", "y,TCCTTCAA,2"]
    write(["ACGT"], tmp_path / "out.csv", plate=96)
    assert (tmp_path / "out.csv").read_text().split()[-1] == "A1,w1,ACGT"
    assert not (tmp_path / "out.json").exists()


def test_a_design_reports_progress_and_shows_itself(tmp_path):
    (tmp_path / "old.fa").write_text(">a<b\nACCATCGACT\n")
    stages = set()
    words = foldless.design(count=3, extend=tmp_path / "old.fa", progress=lambda stage, *_: stages.add(stage))
    words.report(tmp_path / "w.html")
    assert "drawing" in stages and "a&lt;b" in words._repr_html_()
    assert words[2] in (tmp_path / "w.html").read_text()


def test_given_oligos_are_written_as_they_were_given(tmp_path):
    marked = ["/5Phos/ACCATCGAC*T", "tcc ttc aac t"]
    (tmp_path / "old.csv").write_text(f"name,sequence\na,{marked[0]}\nb,{marked[1]}\n")
    for plate, given in ((None, "extend"), (96, "extend"), (None, "candidates")):
        words = foldless.design(count=2 + (given == "extend"), distance=3, **{given: tmp_path / "old.csv"})
        write(words, tmp_path / "new.csv", plate)
        assert [
            line.split(",")[-1] for line in (tmp_path / "new.csv").read_text().splitlines()[1:3]
        ] == marked
    flanked = foldless.design(count=3, distance=3, left="ACA", min_energy=None, extend=tmp_path / "old.csv")
    with pytest.raises(foldless.InputError, match="a has modifications"):
        write(flanked, tmp_path / "new.csv", 96)
