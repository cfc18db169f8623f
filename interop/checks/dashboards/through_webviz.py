"""Open the converted files in the working directory with webviz-subsurface's own provider."""

from dataclasses import replace
from pathlib import Path

import pyarrow.feather
from numpy.testing import assert_allclose
from webviz_subsurface._providers import EnsembleSummaryProviderFactory, Frequency


def open_provider(ensemble: str):
    factory = EnsembleSummaryProviderFactory(Path("webviz-cache"), allow_storage_writes=True)
    return factory.create_from_arrow_unsmry_lazy(ensemble, "share/results/unsmry/*.arrow")


def without_ramps(provider, shown, name: str):
    """webviz interpolates a well's pressure from the 0 of a shut well. We hold the later step's value there."""
    values = shown[name].copy()
    for real, steps in provider.get_vectors_df([name], None).groupby("REAL"):
        rows = shown.index[shown.REAL == real]
        after = steps.DATE.searchsorted(shown.DATE[rows]).clip(1, len(steps) - 1)
        earlier, later = steps[name].to_numpy()[after - 1], steps[name].to_numpy()[after]
        is_shut = (earlier == 0) | (later == 0)
        values[rows[is_shut]] = later[is_shut]
    return values


def main():
    ours, theirs = open_provider("ours/realization-*/iter-1"), open_provider("res2df/realization-*/iter-1")
    assert ours.realizations() == theirs.realizations() == [0, 1, 2]
    names = [name for name in theirs.vector_names() if name != "TIME"]
    assert len(names) > 50 and set(ours.vector_names()) == {"TIME", *names}
    for name in names:
        expected = theirs.vector_metadata(name)
        if (expected.get_num or 0) <= 0:  # res2df's placeholder for no number
            expected = replace(expected, get_num=None)
        assert ours.vector_metadata(name) == expected, (ours.vector_metadata(name), expected)

    shown, expected = (provider.get_vectors_df(names, Frequency.MONTHLY) for provider in (ours, theirs))
    resampled = pyarrow.feather.read_feather("monthly.arrow")
    assert list(shown.DATE) == list(expected.DATE) == list(resampled.DATE)
    # At the start date, where Flow stores no step, webviz shows the first step's totals and we give 0.
    later = shown.DATE > shown.DATE.min()
    for name in names:
        atol = 1e-5 * expected[name].abs().max()
        assert_allclose(shown[name], expected[name], rtol=1e-5, atol=atol, err_msg=name)
        values = without_ramps(theirs, shown, name) if name.startswith(("WBHP", "WTHP")) else shown[name]
        assert_allclose(values[later], resampled[name][later], rtol=1e-5, atol=atol, err_msg=name)
    print(f"ok  webviz shows {len(names)} vectors as it does from res2df's files, and as we resample them")

    assert open_provider("tern/realization-*/iter-0").realizations() == [0, 1, 2, 3, 4, 5, 7]
    restarted = open_provider("tern/realization-*/pred").dates(Frequency.YEARLY)
    assert restarted[0] == ours.dates(Frequency.YEARLY)[0] and restarted[-1] > ours.dates(Frequency.YEARLY)[-1]
    print("ok  webviz opens a run that was cut short, and restarts with their history")


if __name__ == "__main__":
    main()
