import pytest

from gspa_core.files.reading import read_problem


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")

    def read_contents(*contents, **choices):
        paths = [folder / name for name in ("first", "second")[: len(contents)]]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_problem(*paths, **choices)

    return read_contents
