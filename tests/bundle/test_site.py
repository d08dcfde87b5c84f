import pytest

from pyfilters.bundle import BuildError, build_site


def test_a_rebuild_needs_no_network_gives_the_same_bytes_and_keeps_other_files(tmp_path, monkeypatch):
    build_site(tmp_path)
    (tmp_path / "assets" / "handout.pdf").write_bytes(b"not ours")
    first = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    (tmp_path / "assets" / "app.0123456789ab.pack").write_bytes(b"an earlier release")
    for way_out in ("subprocess.run", "urllib.request.urlopen"):
        monkeypatch.setattr(way_out, lambda *_, **__: pytest.fail("the warm build went looking for something"))
    build_site(tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == first

    licences = next(tmp_path.glob("assets/licences.*")).read_text(encoding="utf-8")
    for text in (
        "Mozilla Public License",
        "PYTHON SOFTWARE FOUNDATION",
        "NumPy Developers",
        "Bokeh Contributors",
        "SciPy",
    ):
        assert text in licences


def test_another_site_is_not_written_over(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(BuildError, match="another site"):
        build_site(tmp_path)
    assert (tmp_path / "index.html").read_text() == "mine"
