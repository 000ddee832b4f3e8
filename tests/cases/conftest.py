import pytest


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    path = tmp_path_factory.mktemp("input") / "file"

    def write(data):
        path.write_bytes(data if isinstance(data, bytes) else data.encode("utf-8", "replace"))
        return path

    return write
