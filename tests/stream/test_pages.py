import zlib
from dataclasses import replace

from planner import load_scenario
from planner.operation.archive import Claim, Detail
from planner.stream.kafka.pages import PAGE_ROWS, PagedArchive
from planner.stream.kafka.records import PageBody
from tests.support.operation import Operation
from tests.support.scenarios import write_folder


def taken_up(*details):
    first, second, table = PagedArchive("flood"), PagedArchive("flood"), {}
    for detail in details:
        table |= first.keep(detail)
    second.load(first.last_page, table.get)
    return second


def claims(*keys):
    return Detail({key: Claim("a request", site=key) for key in keys}, {}, [])


def test_only_the_page_that_is_asked_for_is_unpacked(monkeypatch):
    unpacked, unpack = [], PageBody.unpack
    monkeypatch.setattr(PageBody, "unpack", lambda packed: unpacked.append(packed) or unpack(packed))
    archive = taken_up(claims(*map(str, range(3 * PAGE_ROWS))))
    assert (archive.claim("new"), archive.trip("T1"), len(unpacked)) == (None, None, 0)
    assert (archive.claim("7").site, len(unpacked)) == ("7", 1)


def test_keys_with_one_checksum_are_told_apart():
    assert zlib.crc32(b"plumless") == zlib.crc32(b"buckeroo")
    assert taken_up(claims("plumless")).claim("buckeroo") is None
    assert taken_up(claims("plumless"), claims("buckeroo")).claim("plumless").site == "plumless"


def test_a_trip_is_found_as_it_was_last_kept(tmp_path):
    sent = Operation(load_scenario(write_folder(tmp_path))).state.open_trips["T1"]
    versions = [Detail({}, {"T1": replace(sent, status=status)}, []) for status in ("withdrawn", "returned")]
    archive = taken_up(*versions)
    archive.trip("T1").status = "stranded"
    assert archive.trip("T1") == replace(sent, status="returned")
