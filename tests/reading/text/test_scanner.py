import pytest

from pwlgen import InputError
from pwlgen.reading.text.sheet import body, find_header


def known(header, below):
    return {i: cell.lower() for i, cell in enumerate(header.cells) if cell.lower() in ("p", "m")}


def test_the_header_is_the_row_with_the_most_known_names():
    header = find_header("Table of p values\n\nrow;P;m\n1;0,5;2\n", known)
    assert header == (";", 3, ["row", "P", "m"], {"p": 1, "m": 2})
    assert find_header("a,b\n1,2\n", known) is None
    with pytest.raises(InputError, match="'p' and 'P' both name the p"):
        find_header("p,P\n1,2\n", known)


def test_the_body_is_padded_and_says_what_it_left_out():
    text, remarks = "p,m\n---,---\n1,2\n\n# a remark\np,m\n3\n", []
    rows = list(body(text, find_header(text, known), remarks=remarks))
    assert rows == [(3, ["1", "2"]), (7, ["3", ""])]
    assert remarks == [2, 5, 6]


def test_a_row_that_is_too_wide():
    text = "p,m\n1,2\n1,2,3\n"
    with pytest.raises(InputError, match="Row 3 has more cells"):
        list(body(text, find_header(text, known)))
    assert len(list(body(text, find_header(text, known), allow_wide=True))) == 2
