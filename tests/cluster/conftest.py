import pytest

from tests.cluster.processes import Cluster


@pytest.fixture(scope="package")
def shared_cluster(tmp_path_factory):
    pytest.importorskip("distributed")
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster


@pytest.fixture
def dask(shared_cluster):
    """The cluster with two workers of one thread, whatever an earlier test did to them."""
    shared_cluster.keep_workers(2)
    return shared_cluster
