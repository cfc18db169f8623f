"""webviz's Arrow provider, at its best: from the store that it has made of the converted files beforehand."""

from pathlib import Path

from webviz_subsurface._providers import Frequency
from webviz_subsurface._providers.ensemble_summary_provider._arrow_unsmry_import import (
    load_per_realization_arrow_unsmry_files,
)
from webviz_subsurface._providers.ensemble_summary_provider._provider_impl_arrow_lazy import ProviderImplArrowLazy


def make_store(pattern, folder):
    tables = load_per_realization_arrow_unsmry_files(pattern, "share/results/unsmry/*.arrow")
    ProviderImplArrowLazy.write_backing_store_from_per_realization_tables(Path(folder), "store", tables)


def few(pattern):
    provider = ProviderImplArrowLazy.from_backing_store(Path(pattern).parents[1], "store")
    return provider.get_vectors_df(["FOPT", "FOPR", "FWCT"], Frequency.MONTHLY)
