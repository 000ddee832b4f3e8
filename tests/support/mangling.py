"""Damaged text, for the readers' property tests."""

from hypothesis import strategies as st


def edited(text):
    """The text with a few stretches replaced by anything."""
    change = st.tuples(
        st.integers(0, len(text)),
        st.integers(0, 6),
        st.text(max_size=5) | st.sampled_from(['"', "[", "]", "=", ",", ";", "\n", "1e999", "-", "{}", "#"]),
    )

    def apply(changes):
        result = text
        for start, length, new in changes:
            result = result[:start] + new + result[start + length :]
        return result

    return st.lists(change, min_size=1, max_size=4).map(apply)
